import type { Repository } from '../git/repository';
import { argumentBatches } from '../system/arguments';
import { annex, annexJson, asArgument } from './annex';
import { recordText } from './records';

export interface CheckedFile {
  path: string;
  key: string;
  /** What git-annex found wrong; `null` if nothing. */
  finding: string | null;
}

/** Checks the content and the copies of every annexed file. With `fast`, content is checked by its size alone. */
export async function checkAllFiles(
  repository: Repository,
  { fast, onFile }: { fast: boolean; onFile(file: CheckedFile): void },
): Promise<void> {
  await annexJson(repository, ['fsck', ...(fast ? ['--fast'] : [])], {
    logged: false,
    onRecord(record) {
      const key = record.key ?? '';
      onFile({ path: record.file ?? key, key, finding: record.success ? null : recordText(record) });
    },
  });
}

/** Verifies content that was put into the annex directly, logs it as here, and fills unlocked files. It throws if any is wrong. */
export async function verifyPlaced(repository: Repository, paths: string[]): Promise<void> {
  for (const batch of argumentBatches([...new Set(paths.map(asArgument))]))
    await annex(repository, ['fsck', '--quiet', '--numcopies=1', '--', ...batch]);
}

/** Puts verified content into unlocked files that are still pointers. What else git-annex finds, such as too few copies, is ignored. */
export async function fillUnlocked(repository: Repository, paths: string[]): Promise<void> {
  for (const batch of argumentBatches([...new Set(paths.map(asArgument))]))
    await annexJson(repository, ['fsck', '--fast', '--', ...batch], { logged: false });
}

/** Checks one key's content, and moves it to `.git/annex/bad` if it is damaged. */
export async function setAsideIfDamaged(repository: Repository, key: string): Promise<void> {
  await annexJson(repository, ['fsck', `--key=${key}`], { removesContent: true });
}
