import type { MethodName, Params, Result } from '@shared/contract';
import type { JobInfo, Prompt } from '@shared/contract/job';
import { type Fix, type Problem, toProblem } from '@shared/errors';
import { create } from 'zustand';
import { call, onMessage } from './client';
import { refresh } from './revision';

interface Jobs {
  /** Oldest first. */
  jobs: JobInfo[];
  prompts: Prompt[];
  connected: boolean;
  /** Titles of the jobs that were running when the engine stopped. */
  interrupted: string[];
  /** Why the last call that never became a job was refused. */
  refused?: Problem;
}

export const useJobs = create<Jobs>(() => ({ jobs: [], prompts: [], connected: true, interrupted: [] }));

const withdrawn = new Set<string>();

/** Takes an ended job out of Activity. */
export function withdrawJob(id: string): void {
  withdrawn.add(id);
  useJobs.setState(({ jobs }) => ({ jobs: jobs.filter((job) => job.id !== id) }));
}

export async function loadJobs(): Promise<void> {
  const { jobs, prompts } = await call('job.list', {});
  const known = new Set(jobs.map(({ id }) => id));
  const gone = useJobs.getState().jobs.filter((job) => !job.endedAt && !known.has(job.id));
  useJobs.setState(({ interrupted }) => ({
    jobs: jobs.filter(({ id }) => !withdrawn.has(id)),
    prompts,
    connected: true,
    interrupted: [...interrupted, ...gone.map(({ title }) => title)],
  }));
}

onMessage((message) => {
  if (message.type === 'job') {
    const { job } = message;
    useJobs.setState(({ jobs }) => ({
      jobs: jobs.some(({ id }) => id === job.id)
        ? jobs.map((old) => (old.id === job.id ? job : old))
        : [...jobs, job],
    }));
    if (job.endedAt) refresh();
  } else if (message.type === 'prompts') useJobs.setState({ prompts: message.prompts });
  else if (message.type === 'lost') useJobs.setState({ connected: false, prompts: [] });
  else if (message.type === 'ready' && !useJobs.getState().connected) loadJobs().then(refresh, () => {});
});

/** Starts a job and leaves its outcome to Activity. The result is `undefined` if the job failed as a whole. */
export function runJob<M extends MethodName>(method: M, params: Params<M>): Promise<Result<M> | undefined> {
  return call(method, params).catch((error) => {
    const problem = toProblem(error);
    const inActivity = useJobs.getState().jobs.some((job) => job.error?.message === problem.message);
    if (!inActivity && problem.code !== 'engine-lost') useJobs.setState({ refused: problem });
    return undefined;
  });
}

/** Runs the call that an error offers, and says whether it worked. */
export async function applyFix({ method, params }: Fix): Promise<boolean> {
  const result = (await runJob(method as MethodName, params as never)) as
    | { failures?: unknown[] }
    | undefined;
  return result !== undefined && !result.failures?.length;
}
