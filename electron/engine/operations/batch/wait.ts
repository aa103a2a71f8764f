import { setTimeout as sleep } from 'node:timers/promises';
import type { Parsed, Result } from '@shared/contract';
import type { Batch } from '@shared/contract/batch';
import { LadingError } from '@shared/errors';
import { type Dataset, openDataset } from '../../model/dataset';
import { orCancel, task } from '../../runtime/task';
import { mergeFinished } from './merge';
import { follow, isActive } from './status';
import { readBatch } from './store';

/** A cluster's controller is shared, so it is asked less often as time goes by. */
const PAUSE_MS = { first: 300, longest: 30_000 };
const GIVE_UP_AFTER_MS = 15 * 60_000;

async function waitForEnd(dataset: Dataset, id: string): Promise<void> {
  const began = Date.now();
  let [answered, ended] = [began, 0];
  task().expect({ items: (await readBatch(dataset, id)).jobs.length });
  for (;;) {
    const { jobs, problem, scheduler }: Batch = await follow(dataset, await readBatch(dataset, id));
    const now = jobs.filter((job) => !isActive(job)).length;
    task().advance({ items: now - ended });
    ended = now;
    if (ended === jobs.length) return;
    if (!problem) answered = Date.now();
    else if (Date.now() - answered > GIVE_UP_AFTER_MS) {
      throw LadingError.from({
        ...problem,
        message: `${problem.message} The batch ${id} goes on; merge it later.`,
      });
    }
    task().phase(problem ? `Trying again: ${problem.message}` : 'Waiting for the jobs');
    const pause = Math.min(
      PAUSE_MS.first + (Date.now() - began) / 20,
      scheduler === 'local' ? 1000 : PAUSE_MS.longest,
    );
    await orCancel(sleep(pause));
  }
}

export async function mergeBatch(params: Parsed<'batch.merge'>): Promise<Result<'batch.merge'>> {
  const dataset = openDataset(params.dataset);
  if (!params.wait) return mergeFinished(dataset, params.id);
  await waitForEnd(dataset, params.id);
  const report = await mergeFinished(dataset, params.id);
  for (const { item, state, cause } of (await readBatch(dataset, params.id)).jobs) {
    if (state !== 'failed' && state !== 'cancelled') continue;
    report.failures.push({
      path: item,
      ...(cause ?? { code: 'cancelled', message: 'The job was cancelled.' }),
    });
  }
  return report;
}
