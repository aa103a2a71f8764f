import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { LadingError } from '@shared/errors';
import type { Dataset } from '../model/dataset';

export function isMerging(dataset: Dataset): boolean {
  return existsSync(join(dataset.gitDir, 'MERGE_HEAD'));
}

export function unfinishedMerge(dataset: Dataset): LadingError {
  return new LadingError(
    'unfinished-merge',
    `A merge in ${basename(dataset.root)} is not finished. Settle its conflicts and save everything, or abort it.`,
  );
}
