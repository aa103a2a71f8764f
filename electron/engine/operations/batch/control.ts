import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { openDataset } from '../../model/dataset';
import { isActive, refresh, schedulerOf } from './status';
import { attemptsOf, saveBatch, withBatch } from './store';

export function cancelBatch(params: Parsed<'batch.cancel'>): Promise<Result<'batch.cancel'>> {
  const dataset = openDataset(params.dataset);
  return withBatch(dataset, params.id, async (batch) => {
    await refresh(dataset, batch);
    const asked = new Set(params.jobs ?? batch.jobs.keys());
    const active = new Set(
      batch.jobs.flatMap((status, job) => (asked.has(job) && isActive(status) ? [job] : [])),
    );
    await schedulerOf(batch).cancel(
      batch,
      [...attemptsOf(batch).values()].filter(({ job }) => active.has(job)),
    );
    batch.jobs = batch.jobs.map((status, job) =>
      active.has(job) ? { item: status.item, state: 'cancelled' } : status,
    );
    await saveBatch(dataset, batch);
    return {
      done: active.size,
      skipped: asked.size - active.size,
      failures: [],
      notes: [`Cancelled ${plural(active.size, 'job')}.`],
    };
  });
}
