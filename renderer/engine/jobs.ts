import type { JobName, Params, Result } from '@shared/contract';
import type { JobInfo } from '@shared/contract/job';
import { type Fix, hasCode, type Problem, toProblem } from '@shared/errors';
import { create } from 'zustand';
import { changedBy } from './aspects';
import { call, onMessage } from './client';
import { oncePerDoubleClick } from './double-click';
import { cached, invalidate, invalidateAfterOutage, queryClient, queryOf } from './query-cache';
import { useCached } from './use-query';

/** Jobs are oldest first. */
type Jobs = Result<'job.list'>;

interface Notices {
  connected: boolean;
  /** Titles of the jobs that were running when the engine stopped. */
  interrupted: string[];
  /** Why the last call that never became a job was refused. */
  refused?: Problem;
}

export const useNotices = create<Notices>(() => ({ connected: true, interrupted: [] }));

// The engine's events keep this entry up to date, so nothing observes it.
const LIST = queryOf('job.list', {});
queryClient.setQueryDefaults(['job.list'], { gcTime: Infinity });
const NO_JOBS: Jobs = { jobs: [], prompts: [] };

export const currentJobs = (): Jobs => cached(LIST)?.data ?? NO_JOBS;

export function useJobs<S>(select: (jobs: Jobs) => S): S {
  return useCached(LIST, ({ data }) => select(data ?? NO_JOBS));
}

const watchers: (() => void)[] = [];

export function onJobsChange(watcher: () => void): void {
  watchers.push(watcher);
}

function setJobs(changes: Partial<Jobs>): void {
  queryClient.setQueryData(LIST.queryKey, { state: 'ready', data: { ...currentJobs(), ...changes } });
  for (const watcher of watchers) watcher();
}

const withdrawn = new Set<string>();

/** Takes an ended job out of Activity. */
export function withdrawJob(id: string): void {
  withdrawn.add(id);
  setJobs({ jobs: currentJobs().jobs.filter((job) => job.id !== id) });
}

export async function loadJobs(): Promise<void> {
  const { jobs, prompts } = await call('job.list', {});
  const known = new Set(jobs.map(({ id }) => id));
  const gone = currentJobs().jobs.filter((job) => !job.endedAt && !known.has(job.id));
  setJobs({ jobs: jobs.filter(({ id }) => !withdrawn.has(id)), prompts });
  useNotices.setState(({ interrupted }) => ({
    connected: true,
    interrupted: [...interrupted, ...gone.map(({ title }) => title)],
  }));
}

export function onJobEnd(listener: (job: JobInfo) => void): void {
  onMessage((message) => message.type === 'job' && message.job.endedAt && listener(message.job));
}

export const hasFailed = ({ state }: JobInfo): boolean => state === 'failed' || state === 'partly-failed';

onMessage((message) => {
  if (message.type === 'job') {
    const { jobs } = currentJobs();
    const at = jobs.findIndex(({ id }) => id === message.job.id);
    setJobs({ jobs: at < 0 ? [...jobs, message.job] : jobs.with(at, message.job) });
  } else if (message.type === 'prompts') setJobs({ prompts: message.prompts });
  else if (message.type === 'lost') {
    setJobs({ prompts: [] });
    useNotices.setState({ connected: false });
  } else if (message.type === 'ready' && !useNotices.getState().connected) {
    invalidateAfterOutage();
    // If the engine is lost again, the notice stays, and the next `ready` comes here.
    loadJobs().catch(() => {});
  }
});

// Whichever dataset the job names: a push, a copy or a clone changes another one too.
onJobEnd(({ method }) => invalidate(changedBy(method)));

async function startJob<M extends JobName>(
  method: M,
  params: Params<M>,
  onStart?: (jobId: string) => void,
): Promise<Result<M> | undefined> {
  let started = false;
  try {
    return await call(method, params, {
      onStart(jobId) {
        started = true;
        onStart?.(jobId);
      },
    });
  } catch (error) {
    if (!started && !hasCode(error, 'engine-lost')) useNotices.setState({ refused: toProblem(error) });
    return undefined;
  }
}

/** Starts a job and leaves its outcome to Activity. The result is `undefined` if the job failed as a whole. */
export function runJob<M extends JobName>(
  method: M,
  params: Params<M>,
  onStart?: (jobId: string) => void,
): Promise<Result<M> | undefined> {
  return oncePerDoubleClick([method, params], () => startJob(method, params, onStart));
}

/** Runs the job that an error offers, and says whether it worked. */
export async function applyFix({ method, params }: Fix): Promise<boolean> {
  const result = (await runJob(method as JobName, params as never)) as { failures?: unknown[] } | undefined;
  return result !== undefined && !result.failures?.length;
}
