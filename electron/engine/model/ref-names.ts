import { LadingError } from '@shared/errors';
import { git, gitSays } from '../git/git';
import { resolveCommit } from '../git/refs';
import type { Dataset } from './dataset';

/** Names that git or git-annex keep for themselves. */
export const RESERVED = /^(HEAD$|git-annex$|synced\/|adjusted\/|views\/)/;

export async function requireNewName(dataset: Dataset, kind: 'branch' | 'tag', name: string): Promise<void> {
  const ref = `refs/${kind === 'tag' ? 'tags' : 'heads'}/${name}`;
  if (/^-|\0/.test(name) || RESERVED.test(name) || !(await gitSays(dataset, ['check-ref-format', ref]))) {
    throw new LadingError(
      'bad-name',
      `"${name}" cannot name a ${kind}. Use letters, digits, dots and dashes, without spaces, and none of git's or git-annex's own names.`,
    );
  }
  if (await resolveCommit(dataset, ref))
    throw new LadingError('name-taken', `There is already a ${kind} named "${name}".`);
}

export async function writeTag(
  dataset: Dataset,
  name: string,
  commit: string,
  message?: string,
): Promise<void> {
  await git(dataset, ['tag', '--annotate', '--file=-', '--', name, commit], {
    input: message?.trim() || name,
  });
}
