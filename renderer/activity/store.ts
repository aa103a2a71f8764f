import { create } from 'zustand';
import { useJobs } from '../engine/jobs';

/** `shown` is the job whose details are open. */
export const useActivity = create<{ open: boolean; shown: string | null }>(() => ({
  open: false,
  shown: null,
}));

export function toggleActivity(): void {
  useActivity.setState(({ open }) => ({ open: !open }));
}

export function showJob(id: string | null): void {
  useActivity.setState({ open: true, shown: id });
}

// A failure opens by itself; a success stays out of the way.
useJobs.subscribe(({ jobs }, before) => {
  const failed = jobs.find(
    (job) => job.state.endsWith('failed') && before.jobs.some((old) => old.id === job.id && !old.endedAt),
  );
  if (failed) showJob(failed.id);
});
