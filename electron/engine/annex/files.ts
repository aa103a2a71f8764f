import { type LadingError, notUtf8 } from '@shared/errors';
import type { Repository } from '../git/repository';
import { argumentBatches } from '../system/arguments';
import { hasRawBytes } from '../system/raw-bytes';
import { annex, annexJson, annexOnFiles, asArgument } from './annex';
import { recordError } from './records';

export interface AddOptions {
  /** Whatever the dataset's rules say. */
  to?: 'git' | 'annex';
  unlocked?: boolean;
  parallel?: boolean;
  onFile?(path: string, key: string | null): void;
}

/** Stages files by the dataset's rules, ignored or not. Gives each file's error or `null`; one that needed nothing is left out. */
export async function annexAdd(
  repository: Repository,
  paths: string[],
  { to, unlocked, parallel, onFile }: AddOptions = {},
): Promise<Map<string, LadingError | null>> {
  const args = [
    ...['add', '--no-check-gitignore'],
    ...(parallel ? ['--jobs=cpus'] : []),
    // git-annex puts dotfiles in git, and DataLad has them follow the same rules as other files.
    ...(to === 'git' ? ['--force-small'] : ['-c', 'annex.dotfiles=true']),
    ...(to === 'annex' ? ['--force-large'] : []),
    ...(unlocked ? ['-c', 'annex.addunlocked=true'] : []),
  ];
  const outcomes = new Map<string, LadingError | null>();
  await annexOnFiles(repository, args, paths, {
    onRecord(record) {
      const path = record.input?.[0] ?? record.file ?? '';
      outcomes.set(path, record.success ? null : recordError(record));
      onFile?.(path, (record.success && record.key) || null);
    },
  });
  return outcomes;
}

/** Returns why, for the paths that failed. */
export async function annexUnlock(
  repository: Repository,
  paths: string[],
): Promise<Map<string, LadingError>> {
  const errors = new Map(paths.filter(hasRawBytes).map((path) => [path, notUtf8(path)]));
  for (const batch of argumentBatches(paths.filter((path) => !errors.has(path)))) {
    for (const record of (await annexJson(repository, ['unlock', '--', ...batch])).records)
      if (!record.success) errors.set(record.file ?? '', recordError(record));
  }
  return errors;
}

/** Makes the links at or under `path` lead to the annex again, after a move to another depth. */
export async function fixLinks(repository: Repository, path: string): Promise<void> {
  await annex(repository, ['fix', '--quiet', '--', asArgument(path)]);
}

/** Puts the content into the unlocked files that git has just written as pointers. */
export async function fillPointerFiles(repository: Repository): Promise<void> {
  await annex(repository, ['smudge', '--update']);
}

/** Moves a file into the annex as the content of a key, if it matches the key. */
export async function setKey(repository: Repository, key: string, file: string): Promise<void> {
  await annex(repository, ['setkey', '--quiet', '--', key, file]);
}
