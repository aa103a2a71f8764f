import type { Stamps } from '@shared/contract/tree';
import type { ErrorCode } from '@shared/error-codes';
import { toProblem } from '@shared/errors';
import { type Aspect, DATASET, EVERY_ASPECT } from '../engine/aspects';
import { call } from '../engine/client';
import { currentJobs } from '../engine/jobs';
import { invalidate } from '../engine/query-cache';
import { onDatasetSwitch } from './session';

const POLL_MS = 1000;
/** A running job changes the dataset all the time, and reading it each second would slow the job. */
const POLLS_WHILE_BUSY = 3;

/** The stamps, or why they could not be taken, or `undefined` if they were not. */
type Stamped = Stamps | ErrorCode | undefined;

interface Followed {
  dataset: string;
  paths: string[];
  stamps: Promise<Stamped>;
}

let followed: Followed | undefined;

onDatasetSwitch(() => {
  followed = undefined;
});

function takeStamps(dataset: string, paths: string[]): Promise<Stamped> {
  return call('tree.stamp', { dataset, paths }).then(
    ({ stamps }) => stamps,
    (error) => toProblem(error).code,
  );
}

function changedBetween(before: Stamped, now: Stamped): Aspect[] {
  if (typeof before !== 'object' || typeof now !== 'object') return before === now ? [] : DATASET;
  return (Object.keys(now) as (keyof Stamps)[]).filter((aspect) => before[aspect] !== now[aspect]);
}

/** Invalidates what has changed in the followed folders and their datasets since the last look. */
export async function lookForChanges(folders = followed): Promise<void> {
  if (!folders) return;
  const before = await folders.stamps;
  const now = await takeStamps(folders.dataset, folders.paths);
  folders.stamps = Promise.resolve(now);
  invalidate(changedBetween(before, now));
}

/**
 * Names the folders on screen. No change is missed if their `stamps` are taken before they are read.
 * Without any they are taken now, which does for folders that were followed already.
 */
export async function followFolders(
  dataset: string,
  paths: string[],
  stamps = takeStamps(dataset, paths),
): Promise<void> {
  const old = followed;
  followed = { dataset, paths, stamps };
  await stamps;
  // What changed since the last poll is already in the new stamps, so only the old ones can tell.
  if (old) setTimeout(() => lookForChanges(old), POLL_MS / 4);
}

/** For a folder that is followed: resolves once its stamps have been taken. */
export function stampsOf(dataset: string, path: string): Promise<unknown> | undefined {
  return followed?.dataset === dataset && followed.paths.includes(path) ? followed.stamps : undefined;
}

/** Makes the window follow changes made outside it. */
export async function startFollowing(): Promise<never> {
  // The user may have changed anything meanwhile, and stamps cover only the open folders.
  addEventListener('focus', () => invalidate(EVERY_ASPECT));
  for (let polls = 0; ; polls++) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    const busy = currentJobs().jobs.some(({ endedAt }) => !endedAt);
    if (!document.hidden && (!busy || polls % POLLS_WHILE_BUSY === 0)) await lookForChanges();
  }
}
