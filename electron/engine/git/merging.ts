import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { LadingError } from '@shared/errors';
import type { WorkTree } from './repository';

export function isMerging(dataset: WorkTree): boolean {
  return existsSync(join(dataset.gitDir, 'MERGE_HEAD'));
}

export function unfinishedMerge(dataset: WorkTree): LadingError {
  return new LadingError(
    'unfinished-merge',
    `A merge in ${basename(dataset.root)} is not finished. Settle its conflicts and save everything, or abort it.`,
  );
}
