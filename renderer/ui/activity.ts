import type { JobInfo } from '@shared/contract/job';
import type { Problem } from '@shared/errors';
import { create } from 'zustand';
import { hasFailed, onJobEnd } from '../engine/jobs';

interface Activity {
  open: boolean;
  /** The job whose details are open. */
  shown: string | null;
  /** The failure that opened it, until the user takes it over. */
  openedBy: JobInfo | null;
}

export const useActivity = create<Activity>(() => ({ open: false, shown: null, openedBy: null }));

export function toggleActivity(): void {
  useActivity.setState(({ open }) => ({ open: !open, openedBy: null }));
}

export function showJob(id: string | null): void {
  useActivity.setState({ open: true, shown: id, openedBy: null });
}

/** Closes Activity if it opened by itself. With `problem`, only if that is what it opened for. */
export function closeAutoOpenedActivity(problem?: Problem): void {
  const { openedBy } = useActivity.getState();
  if (!openedBy) return;
  const problems = [openedBy.error, ...(openedBy.report?.failures ?? [])];
  if (!problem || problems.some((one) => one?.code === problem.code))
    useActivity.setState({ open: false, openedBy: null });
}

/** A retry, or the same call made again. */
const isSameWork = (a: JobInfo, b: JobInfo): boolean =>
  a.id === b.id || (a.method === b.method && a.dataset === b.dataset && a.command === b.command);

// A failure opens by itself, and closes once the same work has succeeded.
onJobEnd((job) => {
  const { open, openedBy } = useActivity.getState();
  if (hasFailed(job))
    useActivity.setState({ open: true, shown: job.id, openedBy: open && !openedBy ? null : job });
  else if (job.state === 'done' && openedBy && isSameWork(job, openedBy)) closeAutoOpenedActivity();
});
