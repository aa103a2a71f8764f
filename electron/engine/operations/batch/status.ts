import type { Batch, JobStatus } from '@shared/contract/batch';
import { type Problem, toProblem } from '@shared/errors';
import { quote } from '@shared/shell';
import { printRefNames } from '../../git/scripts';
import type { Dataset } from '../../model/dataset';
import { throwIfCancelled } from '../../runtime/task';
import { attemptOf, branchOf, JOB_BRANCHES, RESULTS, type StateFile, stateFile } from './formats';
import { local } from './local';
import type { Scheduler, Standing } from './scheduler';
import { onSite } from './site';
import { endingIn, slurm, TELLING_LINES } from './slurm';
import { attemptsOf, type BatchRecord, batchTurns, saveBatch, withBatch } from './store';

export const schedulerOf = (batch: BatchRecord): Scheduler => (batch.scheduler === 'slurm' ? slurm : local);
export const isActive = ({ state }: JobStatus): boolean => state === 'queued' || state === 'running';
const isSettled = ({ state }: JobStatus): boolean => state === 'merged' || state === 'conflict';

const VANISHED: Problem = {
  code: 'job-killed',
  message: 'The job ended without a result: it was killed, or it could not start. Its log may say more.',
};

interface Traces {
  states: Map<string, StateFile>;
  delivered: Set<string>;
  endings: Map<string, Problem | undefined>;
}

function parseState(line: string): StateFile | undefined {
  try {
    return stateFile.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}

/** Branches are read before states, so that a job that has a branch has its parts too. */
export async function readTraces({ cluster, folder }: BatchRecord): Promise<Traces> {
  const script = `cd ${quote(folder)}
${printRefNames(RESULTS, JOB_BRANCHES)}
find states -name '*.json' -exec cat {} +
find logs -name '*-*.out' -exec grep -E ${quote(TELLING_LINES)} /dev/null {} + || :`;
  const traces: Traces = { states: new Map(), delivered: new Set(), endings: new Map() };
  for (const line of (await onSite(cluster, script)).split('\n')) {
    const state = line.startsWith('{') && parseState(line);
    const ended = /^logs\/([\d-]+)\.out:/.exec(line)?.[1];
    if (state) traces.states.set(state.attempt, state);
    else if (ended) traces.endings.set(ended, endingIn(line));
    else traces.delivered.add(line);
  }
  return traces;
}

function judge(
  last: JobStatus,
  attempt: string,
  standing: Standing,
  traces: Traces,
): Omit<JobStatus, 'item'> {
  const own = traces.states.get(attempt);
  if (own?.parts?.length === 0 || traces.delivered.has(branchOf(attempt, 0))) return { state: 'finished' };
  if (last.state === 'cancelled') return last;
  // A command that Slurm ends fails too, and Slurm's reason is the better one.
  const known = last.state === 'failed' && last.cause?.message !== VANISHED.message ? last.cause : undefined;
  const cause = typeof standing === 'object' ? standing : (traces.endings.get(attempt) ?? known);
  if (cause) return { state: 'failed', cause };
  if (standing === 'queued' || standing === 'running') return { state: standing };
  if (own?.problem) return { state: 'failed', cause: own.problem };
  return standing === 'waiting'
    ? { state: own ? 'running' : 'queued' }
    : { state: 'failed', cause: VANISHED };
}

/** Brings `batch.jobs` up to date. The scheduler is asked first: a job that it has forgotten has left all its traces. */
export async function refresh(dataset: Dataset, batch: BatchRecord): Promise<Traces> {
  const standingOf = await schedulerOf(batch).look(batch);
  const traces = await readTraces(batch);
  const attempts = attemptsOf(batch);
  const jobs = batch.jobs.map((last, job): JobStatus => {
    const attempt = attempts.get(job);
    if (!attempt || isSettled(last)) return last;
    return {
      item: last.item,
      ...judge(last, attemptOf(attempt.round.name, attempt.index), standingOf(attempt), traces),
    };
  });
  if (JSON.stringify(jobs) !== JSON.stringify(batch.jobs))
    await saveBatch(dataset, Object.assign(batch, { jobs }));
  return traces;
}

/** A job that vanished may yet turn out to have delivered, on a file system that is slow to show it. */
const mayChange = (job: JobStatus): boolean => isActive(job) || job.cause?.message === VANISHED.message;

export async function follow(dataset: Dataset, known: BatchRecord): Promise<Batch> {
  const summary = ({ id, title, scheduler, cluster, startedAt, jobs }: BatchRecord): Batch => ({
    id,
    title,
    scheduler,
    cluster,
    startedAt,
    jobs,
  });
  if (!known.jobs.some(mayChange) || batchTurns.isTaken(known.id)) return summary(known);
  try {
    return await withBatch(dataset, known.id, (batch) => refresh(dataset, batch).then(() => summary(batch)));
  } catch (error) {
    throwIfCancelled();
    return { ...summary(known), problem: toProblem(error) };
  }
}
