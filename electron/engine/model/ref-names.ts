import { LadingError } from '@shared/errors';
import { isValidRef } from '../git/check-ref-format';
import { listRefs, resolveCommit } from '../git/refs';
import type { Dataset } from './dataset';

/** Names that git or git-annex keep for themselves. */
export const RESERVED = /^(HEAD$|git-annex$|synced\/|adjusted\/|views\/)/;

export async function requireNewName(dataset: Dataset, kind: 'branch' | 'tag', name: string): Promise<void> {
  const ref = `refs/${kind === 'tag' ? 'tags' : 'heads'}/${name}`;
  if (name.startsWith('-') || RESERVED.test(name) || !(await isValidRef(ref))) {
    throw new LadingError(
      'bad-name',
      `"${name}" cannot name a ${kind}. Use letters, digits, dots and dashes, without spaces, and none of git's or git-annex's own names.`,
    );
  }
  if (await resolveCommit(dataset, ref))
    throw new LadingError('name-taken', `There is already a ${kind} named "${name}".`);
  const clash = [...(await listRefs(dataset)).keys()].find(
    (other) => other.startsWith(`${ref}/`) || ref.startsWith(`${other}/`),
  );
  if (clash)
    throw new LadingError(
      'name-taken',
      `"${name}" cannot stand beside the ${kind} "${clash.replace(/^refs\/\w+\//, '')}": git keeps names with a slash like files in folders.`,
    );
}
