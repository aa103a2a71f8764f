import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { openDataset } from '../../model/dataset';
import { refresh } from '../../operations/batch/status';
import { withBatch } from '../../operations/batch/store';
import { prepareStart, submitJobs } from '../../operations/batch/submit';

export function retryBatch(params: Parsed<'batch.retry'>): Promise<Result<'batch.retry'>> {
  const dataset = openDataset(params.dataset);
  return withBatch(dataset, params.id, async (batch) => {
    await refresh(dataset, batch);
    // A job in conflict is tried again only if it is named: it may then overwrite what another wrote.
    const states = ['failed', 'cancelled', ...(params.jobs ? ['conflict'] : [])];
    const asked = [...new Set(params.jobs ?? batch.jobs.keys())];
    const jobs = asked.filter((job) => states.includes(batch.jobs[job]?.state ?? ''));
    Object.assign(batch.cluster, params.resources);
    if (jobs.length > 0)
      await submitJobs(dataset, batch, jobs, await prepareStart(dataset, batch.scheduler, batch.cluster));
    return {
      done: jobs.length,
      skipped: asked.length - jobs.length,
      failures: [],
      notes: [`Started ${plural(jobs.length, 'job')} again.`],
    };
  });
}
