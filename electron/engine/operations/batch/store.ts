import { cluster, jobStatus } from '@shared/contract/batch';
import { LadingError } from '@shared/errors';
import * as z from 'zod';
import type { Dataset } from '../../model/dataset';
import { Turns } from '../../runtime/turns';
import { digestOf } from '../../system/digest';
import { type StoredFile, storedFile } from '../../system/stored-file';
import { task } from './formats';

const round = z.object({
  name: z.string(),
  /** Indices of the batch's jobs. */
  jobs: z.array(z.number()),
  startedAt: z.number(),
  /** Of the process that does a local round. */
  pid: z.number().optional(),
});
export type Round = z.infer<typeof round>;

const record = z.object({
  id: z.string().regex(/^[0-9a-f]+$/),
  title: z.string(),
  scheduler: z.enum(['local', 'slurm']),
  cluster,
  atOnce: z.number().optional(),
  startedAt: z.number(),
  /** Where its results belong. */
  branch: z.string().nullable(),
  /** Absolute, on the machine that runs the jobs. */
  folder: z.string(),
  task,
  rounds: z.array(round),
  /** As last seen. */
  jobs: z.array(jobStatus),
});
export type BatchRecord = z.infer<typeof record>;

function fileOf({ root }: Dataset): StoredFile<{ batches: BatchRecord[] }> {
  const name = `batches/${digestOf(root).slice(0, 16)}.json`;
  return storedFile(name, 1, z.object({ batches: z.array(record) }), { batches: [] });
}

/** Newest first. */
export async function readBatches(dataset: Dataset): Promise<BatchRecord[]> {
  return (await fileOf(dataset).read()).batches;
}

export async function readBatch(dataset: Dataset, id: string): Promise<BatchRecord> {
  const batch = (await readBatches(dataset)).find((one) => one.id === id);
  if (!batch) throw new LadingError('not-found', `This dataset has no batch "${id}".`);
  return batch;
}

export async function forgetBatch(dataset: Dataset, id: string): Promise<void> {
  await fileOf(dataset).update(({ batches }) => ({ batches: batches.filter((one) => one.id !== id) }));
}

export async function saveBatch(dataset: Dataset, batch: BatchRecord): Promise<void> {
  await fileOf(dataset).update(({ batches }) => ({
    batches: [batch, ...batches.filter(({ id }) => id !== batch.id)].sort(
      (a, b) => b.startedAt - a.startedAt,
    ),
  }));
}

/** One at a time submits to, looks at or merges a batch. */
export const batchTurns = new Turns();

export function withBatch<T>(
  dataset: Dataset,
  id: string,
  work: (batch: BatchRecord) => Promise<T>,
): Promise<T> {
  return batchTurns.take(id, async () => work(await readBatch(dataset, id)));
}

export interface Attempt {
  /** Its index in the batch. */
  job: number;
  round: Round;
  /** Its index in the round. */
  index: number;
}

/** Each job's latest try. */
export function attemptsOf({ rounds }: BatchRecord): Map<number, Attempt> {
  return new Map(
    rounds.flatMap((round) => round.jobs.map((job, index) => [job, { job, round, index }] as const)),
  );
}
