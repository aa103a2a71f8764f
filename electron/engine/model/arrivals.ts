import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '@shared/errors';
import { matchesKey } from '../annex/checksums';
import { fillUnlocked } from '../annex/fsck';
import { keyOnDisk } from '../annex/links';
import { objectPath } from '../annex/objects';
import { recordingPresent } from '../annex/presence-recorder';
import { describeListed } from '../annex/tracked-files';
import { readConfig } from '../git/config';
import { readIndex } from '../git/index-file';
import { conflictedFiles } from '../git/ls-files';
import { GITLINK, SYMLINK } from '../git/objects';
import { stagePaths } from '../git/update-index';
import { task, throwIfCancelled, uncancellable } from '../runtime/task';
import { entryAt, readTextIfPresent, writeAtomically } from '../system/files';
import type { Dataset } from './dataset';
import { awaitIndexLock } from './index-lock';

// Content that Lading has put into the annex itself is unknown to git-annex until it is recorded. The keys are noted
// beforehand, so that the next job can do that for a Lading that was killed.

const VERSION = 1;
/** During a long get, the pause between two fillings: at least this, and so many times as long as the last one took. */
const [LEAST_REST_MS, REST_FOR_WORK] = [5000, 3];

const noteOf = ({ commonDir }: Dataset): string => join(commonDir, 'annex', 'lading-arrivals.json');

function writeNote(dataset: Dataset, keys: Iterable<string>): Promise<void> {
  return writeAtomically(noteOf(dataset), JSON.stringify({ version: VERSION, keys: [...keys] }));
}

/** The unlocked files of these keys: those that are still pointers, and those that an earlier try has filled. */
async function unlockedFiles(
  dataset: Dataset,
  keys: Set<string>,
): Promise<{ pointers: string[]; filled: string[] }> {
  const index = await readIndex(dataset);
  const plain = index.slice(0, index.length).filter(({ mode }) => mode !== SYMLINK && mode !== GITLINK);
  const [pointers, filled]: [string[], string[]] = [[], []];
  for (const { path, key } of await describeListed(dataset, plain)) {
    const file = join(dataset.root, path);
    if (!key || !keys.has(key) || !entryAt(file)?.isFile()) continue;
    if (keyOnDisk(file)?.key === key) pointers.push(path);
    else if (await matchesKey(file, key, objectPath(dataset, key)).catch(throwIfCancelled)) filled.push(path);
  }
  return { pointers, filled };
}

/** Returns false if another program holds git's index. The files open then too, but git takes them for modified. */
async function fill(dataset: Dataset, keys: string[]): Promise<boolean> {
  if (keys.length === 0) return true;
  const { pointers, filled } = await unlockedFiles(dataset, new Set(keys));
  if (pointers.length + filled.length === 0) return true;
  await fillUnlocked(dataset, pointers);
  // Staging a file in conflict would settle that conflict.
  const conflicted = new Set(await conflictedFiles(dataset));
  try {
    await awaitIndexLock(dataset);
    await stagePaths(
      dataset,
      [...pointers, ...filled].filter((path) => !conflicted.has(path)),
    );
    return true;
  } catch (error) {
    if (!hasCode(error, 'locked')) throw error;
    task().log(`${(error as Error).message} The next job tells git of the files that were filled.`);
    return false;
  }
}

/** Runs `work`, and now and then fills the files of the keys that have joined `unfilled`. */
async function fillingMeanwhile<T>(dataset: Dataset, unfilled: string[], work: () => Promise<T>): Promise<T> {
  const over = new AbortController();
  const meanwhile = uncancellable(async () => {
    for (let rest = LEAST_REST_MS; await sleep(rest, true, { signal: over.signal }).catch(() => false); ) {
      const [began, batch] = [Date.now(), [...unfilled]];
      // What fails here is tried again at the end, and reported then.
      if (await fill(dataset, batch).catch(() => false)) unfilled.splice(0, batch.length);
      rest = Math.max(LEAST_REST_MS, REST_FOR_WORK * (Date.now() - began));
    }
  });
  try {
    return await work();
  } finally {
    over.abort();
    await meanwhile;
  }
}

/**
 * Runs `work`, which puts some of these keys into the annex and names each to `placed`. However it ends, git-annex
 * records those and fills their unlocked files. The caller holds the write lock.
 */
export async function recordingArrivals(
  dataset: Dataset,
  uuid: string,
  keys: string[],
  work: (placed: (key: string) => void) => Promise<void>,
): Promise<void> {
  const earlier = (await noted(dataset)) ?? [];
  if (keys.length > 0) await writeNote(dataset, new Set([...earlier, ...keys]));
  const unfilled = earlier.filter((key) => objectPath(dataset, key));
  const [outcome] = await recordingPresent(dataset, uuid, (record) => {
    for (const key of unfilled) record(key);
    const placed = (key: string): void => {
      record(key);
      unfilled.push(key);
    };
    return Promise.allSettled([fillingMeanwhile(dataset, unfilled, () => work(placed))]);
  });
  if (await uncancellable(() => fill(dataset, unfilled))) await rm(noteOf(dataset), { force: true });
  if (outcome.status === 'rejected') throw outcome.reason;
}

async function noted(dataset: Dataset): Promise<string[] | null> {
  const text = await readTextIfPresent(noteOf(dataset));
  try {
    const { version, keys } = JSON.parse(text ?? '');
    return version === VERSION ? keys.filter((key: unknown) => typeof key === 'string') : null;
  } catch {
    return null;
  }
}

export const hasUnrecorded = (dataset: Dataset): boolean => entryAt(noteOf(dataset)) !== undefined;

/** Finishes `recordingArrivals` for a Lading that was killed. */
export async function recordEarlierArrivals(dataset: Dataset): Promise<void> {
  const keys = await noted(dataset);
  const uuid = keys && (await readConfig(dataset)).get('annex.uuid');
  if (keys && uuid) await recordingArrivals(dataset, uuid, [], async () => {});
}
