import { randomBytes } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { Cluster, JobStatus } from '@shared/contract/batch';
import { hasCode, LadingError, toProblem } from '@shared/errors';
import { plural } from '@shared/format';
import { quote } from '@shared/shell';
import { identityOf, requireIdentity } from '../../git/identity';
import { readHead, recordableCommit } from '../../git/refs';
import { cloneBorrowing } from '../../git/scripts';
import { type Dataset, openDataset } from '../../model/dataset';
import { requireClean } from '../../model/status/clean';
import { task, uncancellable } from '../../runtime/task';
import { entryAt } from '../../system/files';
import { pushToSibling } from '../push/push';
import { ownSupply } from '../run/supply';
import { FORMAT, RESULTS, type RoundFile } from './formats';
import { type Plan, planBatch } from './plan';
import { onSite, requireCluster, sitePath, sourceOf, writing } from './site';
import { schedulerOf } from './status';
import { type BatchRecord, batchTurns, forgetBatch, type Round, saveBatch } from './store';

type Start = Pick<RoundFile, 'base' | 'author' | 'source'>;

/** Inside the dataset's own `.git`, which is no part of what jobs clone. */
export const ownFolder = (dataset: Dataset, id: string): string =>
  join(dataset.commonDir, 'lading-batches', id);

/** Checks everything that jobs will rely on, and gives them the state to start from. */
export async function prepareStart(
  dataset: Dataset,
  scheduler: BatchRecord['scheduler'],
  cluster: Cluster,
): Promise<Start> {
  await requireClean(dataset);
  await requireIdentity(dataset);
  const base = await recordableCommit(dataset);
  if (!base) throw new LadingError('empty-dataset', 'This dataset has no commit yet for jobs to start from.');
  const { name = '', email = '' } = (await identityOf(dataset, 'AUTHOR')) ?? {};
  task().phase('Checking the cluster');
  if (scheduler === 'slurm') await requireCluster(dataset, cluster);
  if (cluster.via) {
    const push = { dataset: dataset.root, to: cluster.via, recursive: true };
    const [failure] = (await pushToSibling({ ...push, data: 'auto', refs: 'current', missing: 'skip' }))
      .failures;
    if (failure)
      throw LadingError.from({
        ...failure,
        message: `Nothing was submitted, because the push failed. ${failure.message}`,
      });
  }
  return { base, author: { name, email }, source: await sourceOf(dataset, cluster) };
}

/** Returns the folder's absolute path. The results repository borrows the source's objects, so pushes to it are small. */
async function makeFolder(
  dataset: Dataset,
  id: string,
  cluster: Cluster,
  source: string,
  table?: string,
): Promise<string> {
  const own = ownFolder(dataset, id);
  const folder = cluster.via ? sitePath(`${cluster.folder || 'lading-batches'}/${id}`) : quote(own);
  const script = `mkdir -p -- ${folder}; cd -- ${folder}; mkdir rounds states logs cancelled content
${cloneBorrowing(source, RESULTS)}
${table ? writing('table.json', table) : ''}
pwd`;
  const made = (await onSite(cluster, script)).slice(0, -1);
  if (cluster.via) return made;
  if (entryAt(own)) return own;
  await onSite(cluster, `rm -rf -- ${folder}`);
  throw new LadingError(
    'cluster-not-ready',
    `The cluster's ${source} is another clone, not this one. Choose a sibling that both sides reach.`,
  );
}

/** Each round is saved before it is submitted, so that none can run unknown to Lading. */
export async function submitJobs(
  dataset: Dataset,
  batch: BatchRecord,
  jobs: number[],
  start: Start,
): Promise<void> {
  const scheduler = schedulerOf(batch);
  const size = await scheduler.largestRound(batch);
  const mark = (chosen: number[], status: Omit<JobStatus, 'item'>): void => {
    for (const job of chosen) batch.jobs[job] = { item: batch.jobs[job]?.item ?? '', ...status };
  };
  let previous: Round | undefined;
  for (let first = 0; first < jobs.length; first += size) {
    const round: Round = {
      name: String(batch.rounds.length + 1),
      jobs: jobs.slice(first, first + size),
      startedAt: Date.now(),
    };
    const file: RoundFile = {
      ...{ version: FORMAT, batch: batch.id, task: batch.task, ...start },
      sourceIsSibling: !!batch.cluster.via,
      scratch: batch.cluster.scratch || undefined,
      atOnce: batch.atOnce ?? availableParallelism(),
      items: round.jobs.map((job) => batch.jobs[job]?.item ?? ''),
    };
    task().phase('Submitting');
    await onSite(batch.cluster, writing(`${batch.folder}/rounds/${round.name}.json`, JSON.stringify(file)));
    batch.rounds.push(round);
    mark(round.jobs, { state: 'queued' });
    await saveBatch(dataset, batch);
    try {
      await uncancellable(() => scheduler.submit(batch, round, previous));
    } catch (error) {
      if (hasCode(error, 'submission-rejected')) {
        batch.rounds.pop();
        mark(jobs.slice(first), { state: 'failed', cause: toProblem(error) });
      }
      throw error;
    } finally {
      await uncancellable(() => saveBatch(dataset, batch));
    }
    previous = round;
  }
}

export async function deleteBatch(dataset: Dataset, { cluster, folder, id }: BatchRecord): Promise<void> {
  await onSite(cluster.via ? cluster : {}, `rm -rf -- ${quote(folder)}`);
  await forgetBatch(dataset, id);
}

async function planInstalling(dataset: Dataset, params: Parsed<'batch.start'>): Promise<Plan> {
  for (;;) {
    const plan = await planBatch(dataset, params);
    if (plan.notInstalled.length > 0) await ownSupply(dataset).install(plan.notInstalled);
    else if (plan.items.length > 0) return plan;
    else throw new LadingError('no-items', `"${params.each}" matches nothing in this dataset.`);
  }
}

const NOT_SUBMITTED = { code: 'not-submitted' as const, message: 'The job was not submitted.' };

export async function startBatch(params: Parsed<'batch.start'>): Promise<Result<'batch.start'>> {
  const dataset = openDataset(params.dataset);
  const { scheduler, atOnce } = params;
  const cluster = scheduler === 'slurm' ? (params.cluster ?? {}) : {};
  const plan = await planInstalling(dataset, params);
  const start = await prepareStart(dataset, scheduler, cluster);
  const id = randomBytes(4).toString('hex');
  const batch: BatchRecord = {
    ...{
      id,
      title: plan.title,
      task: plan.task,
      scheduler,
      cluster,
      atOnce,
      startedAt: Date.now(),
      rounds: [],
    },
    branch: (await readHead(dataset)).branch,
    folder: await makeFolder(dataset, id, cluster, start.source, plan.table),
    jobs: plan.items.map((item) => ({ item, state: 'failed', cause: NOT_SUBMITTED })),
  };
  try {
    await batchTurns.take(id, () => submitJobs(dataset, batch, [...plan.items.keys()], start));
  } catch (error) {
    if (batch.rounds.length === 0) await uncancellable(() => deleteBatch(dataset, batch)).catch(() => {});
    throw error;
  }
  return {
    done: plan.items.length,
    skipped: 0,
    failures: [],
    id,
    notes: [`Started ${plural(plan.items.length, 'job')}.`],
  };
}
