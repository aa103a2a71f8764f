import type { JobInfo } from '@shared/contract/job';
import type { Problem } from '@shared/errors';
import { create } from 'zustand';
import { useJobs } from '../engine/jobs';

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
export function putActivityAway(problem?: Problem): void {
  const { openedBy } = useActivity.getState();
  if (!openedBy) return;
  const problems = [openedBy.error, ...(openedBy.report?.failures ?? [])];
  if (!problem || problems.some((one) => one?.code === problem.code))
    useActivity.setState({ open: false, openedBy: null });
}

// A failure opens by itself, and closes once the same work has succeeded.
useJobs.subscribe(({ jobs }, before) => {
  const wasRunning = new Set(before.jobs.flatMap(({ id, endedAt }) => (endedAt ? [] : [id])));
  for (const job of jobs.filter(({ id }) => wasRunning.has(id))) {
    const { open, openedBy } = useActivity.getState();
    if (job.state.endsWith('failed'))
      useActivity.setState({ open: true, shown: job.id, openedBy: open && !openedBy ? null : job });
    else if (job.state === 'done' && job.title === openedBy?.title) putActivityAway();
  }
});
