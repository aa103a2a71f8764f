import type { Reason, Staleness } from '@shared/contract/lineage';
import { parentPath } from '@shared/paths';
import { oncePerAnswer } from '../../engine/derived';
import type { QueryOptions } from '../../engine/query-cache';
import { queryOf } from '../../engine/query-cache';
import { useAnswer } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';

/** For the marks and counts, which share it. The plan of an update asks for its own. */
export const stalenessOf = (dataset: string): QueryOptions<Staleness> => queryOf('run.stale', { dataset });

export function FollowStaleness({ dataset }: DatasetProps): null {
  useAnswer(stalenessOf(dataset.root));
  return null;
}

const marksOf = oncePerAnswer(({ stale, reasons }: Staleness) => {
  const marks = new Map<string, Reason | number>();
  for (const [index, path] of stale.entries()) {
    for (let folder = parentPath(path); folder !== ''; folder = parentPath(folder)) {
      marks.set(folder, (Number(marks.get(folder)) || 0) + 1);
    }
    marks.set(path, reasons[index] ?? 1);
  }
  return marks;
});

/** The reason of a stale file, or how many of them a folder holds. */
export function markOf(staleness: Staleness | undefined, path: string): Reason | number | undefined {
  return staleness && marksOf(staleness).get(path);
}
