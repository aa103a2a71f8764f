import type { Result } from '@shared/contract';
import { parentPath } from '@shared/paths';
import { useMemo } from 'react';
import { DATASET } from '../../engine/aspects';
import { oncePerAnswer } from '../../engine/derived';
import type { QueryOptions } from '../../engine/query-cache';
import { customQuery, entryOf, invalidate, queryOf, readDeferred } from '../../engine/query-cache';
import { useAnswer } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';

type Summary = Result<'changes.summary'>;

const IDLE_MS = 4000;
/** After a count, it pauses this many times as long as that took: when a change is known, and when none is. */
const PAUSE = { changed: 2, idle: 30 };

/** It also finds the edits in folders that are not open, which no stamp covers. */
export function polledSummary(dataset: string): QueryOptions<Summary> {
  let [took, ended] = [0, 0];
  const count = async (abandon: AbortSignal): Promise<Summary> => {
    await new Promise((resolve) =>
      setTimeout(resolve, Math.max(0, ended + took * PAUSE.changed - Date.now())),
    );
    const started = Date.now();
    const summary = await readDeferred('changes.summary', { dataset }, abandon).finally(() => {
      [took, ended] = [Date.now() - started, Date.now()];
    });
    const { data: before, isInvalidated } = entryOf(query)?.state ?? {};
    if (before?.data && !isInvalidated && JSON.stringify(summary) !== JSON.stringify(before.data))
      invalidate(DATASET);
    return summary;
  };
  const query = customQuery('changes.summary', { dataset }, count);
  return { ...query, refetchInterval: () => Math.max(IDLE_MS, took * PAUSE.idle) };
}

export function CountChanges({ dataset: { root } }: DatasetProps): null {
  useAnswer(useMemo(() => polledSummary(root), [root]));
  return null;
}

export const summaryOf = (dataset: string): QueryOptions<Summary> => queryOf('changes.summary', { dataset });

const withFolders = oncePerAnswer(({ paths }: Summary) => {
  const marked = new Set<string>();
  for (let path of paths) for (; path !== '' && !marked.has(path); path = parentPath(path)) marked.add(path);
  return marked;
});

/** Whether it is unsaved, or a folder above something that is. */
export function isUnsaved(summary: Summary | undefined, path: string): boolean {
  return summary !== undefined && withFolders(summary).has(path);
}
