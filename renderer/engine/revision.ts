import { create } from 'zustand';

/** Goes up whenever the open dataset may have changed: a job ended, the disk changed, the window came to the front. */
export const useRevision = create<number>(() => 0);

export function refresh(): void {
  useRevision.setState((revision) => revision + 1, true);
}
