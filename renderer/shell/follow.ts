import { toProblem } from '@shared/errors';
import { call } from '../engine/client';
import { useJobs } from '../engine/jobs';
import { refresh, useRevision } from '../engine/revision';
import { oneAtATime } from '../engine/use-query';
import { reloadDataset, useSession } from './session';

const POLL_MS = 1000;
/** A running job changes the dataset all the time, and reading it each second would slow the job. */
const POLLS_WHILE_BUSY = 3;

interface Watch {
  dataset: string;
  paths: string[];
  stamp: Promise<string>;
}

let watch: Watch | undefined;

function stampOf(dataset: string, paths: string[]): Promise<string> {
  return call('tree.stamp', { dataset, paths }).then(
    ({ stamp }) => stamp,
    (error) => toProblem(error).code,
  );
}

async function check(watched: Watch): Promise<void> {
  const before = await watched.stamp;
  const now = await stampOf(watched.dataset, watched.paths);
  watched.stamp = Promise.resolve(now);
  if (now !== before) refresh();
}

/**
 * Names the folders on screen. No change is missed if their `stamp` is taken before they are read.
 * Without one it is taken now, which does for folders that were followed already.
 */
export async function followFolders(
  dataset: string,
  paths: string[],
  stamp?: Promise<string>,
): Promise<void> {
  const old = watch?.dataset === dataset ? watch : undefined;
  watch = { dataset, paths, stamp: stamp ?? stampOf(dataset, paths) };
  await watch.stamp;
  // What changed since the last poll is already in the new stamp, so only the old one can tell.
  if (old) setTimeout(() => check(old), POLL_MS / 4);
}

let polls = 0;

async function poll(): Promise<void> {
  const busy = useJobs.getState().jobs.some(({ endedAt }) => !endedAt);
  if (busy && ++polls % POLLS_WHILE_BUSY !== 0) return;
  if (watch && watch.dataset === useSession.getState().dataset?.root && !document.hidden) await check(watch);
}

/** Makes the window follow changes made outside it. */
export function startFollowing(): void {
  setInterval(oneAtATime(poll), POLL_MS);
  addEventListener('focus', refresh);
  useRevision.subscribe(oneAtATime(reloadDataset));
}
