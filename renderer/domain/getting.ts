import type { JobInfo } from '@shared/contract/job';
import { covers, joinPath } from '@shared/paths';
import { create } from 'zustand';
import { call } from '../engine/client';
import { currentJobs, onJobsChange } from '../engine/jobs';
import { useSession } from '../shell/session';

interface Get {
  paths: ReadonlySet<string>;
  except: ReadonlySet<string>;
}

/** What each running job gets, by whole paths, so that a get counts from whichever dataset of the hierarchy it was started. */
const useGets = create<Record<string, Get[]>>(() => ({}));
/** How many of each job's gets have been asked for. */
const asked = new Map<string, number>();

/** Time to list the files again, so that none says "not here" between "getting" and "here". */
const RELISTING_MS = 500;

const whole = (root: string, path: string): string =>
  joinPath(root.replaceAll('\\', '/').replace(/^\/+/, ''), path);
const tryOf = ({ id, startedAt }: JobInfo): string => `${id} ${startedAt}`;

async function load(job: JobInfo): Promise<void> {
  const { gets } = await call('job.gets', { id: job.id });
  const own = gets.map(({ dataset, paths, except }) => ({
    paths: new Set(paths.map((path) => whole(dataset, path))),
    except: new Set(except.map((path) => whole(dataset, path))),
  }));
  if (asked.has(tryOf(job))) useGets.setState({ [tryOf(job)]: own });
}

function forget(id: string): void {
  asked.delete(id);
  setTimeout(() => useGets.setState(({ [id]: _, ...others }) => others, true), RELISTING_MS);
}

onJobsChange(() => {
  const running = currentJobs().jobs.filter((job) => job.gets && !job.endedAt);
  for (const id of asked.keys()) if (!running.some((job) => tryOf(job) === id)) forget(id);
  for (const job of running.filter((one) => asked.get(tryOf(one)) !== one.gets)) {
    asked.set(tryOf(job), job.gets ?? 0);
    // Without an answer the rows only go on saying "not here".
    load(job).catch(() => {});
  }
});

/** Whether any job is getting this file of the open dataset. */
export function useIsGetting(path: string): boolean {
  return useGets((byJob) =>
    Object.values(byJob).some((gets) => {
      const file = whole(useSession.getState().root ?? '', path);
      return gets.some(({ paths, except }) => covers(paths, file) && !covers(except, file));
    }),
  );
}
