import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '@shared/errors';
import { matchesKey } from '../annex/checksums';
import { fillUnlocked } from '../annex/fsck';
import { keyOnDisk } from '../annex/links';
import { objectPath } from '../annex/objects';
import { describeListed } from '../annex/tracked-files';
import { recordPresent } from '../annex/urls';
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
/** During a long get, the pause between two recordings: at least this, and so many times as long as the last one took. */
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
async function record(dataset: Dataset, uuid: string, expected: Iterable<string>): Promise<boolean> {
  const keys = [...expected].filter((key) => objectPath(dataset, key));
  if (keys.length === 0) return true;
  const [{ pointers, filled }] = await Promise.all([
    unlockedFiles(dataset, new Set(keys)),
    recordPresent(dataset, uuid, keys),
  ]);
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

async function recordLast(dataset: Dataset, uuid: string, keys: Iterable<string>): Promise<void> {
  if (await record(dataset, uuid, keys)) await rm(noteOf(dataset), { force: true });
}

/**
 * Runs `work`, which puts some of these keys into the annex and names each to `placed`. Now and then, and however it
 * ends, git-annex records those that are here and fills their unlocked files. The caller holds the write lock.
 */
export async function recordingArrivals<T>(
  dataset: Dataset,
  uuid: string,
  keys: string[],
  work: (placed: (key: string) => void) => Promise<T>,
): Promise<T> {
  const unrecorded = new Set([...((await noted(dataset)) ?? []), ...keys]);
  await writeNote(dataset, unrecorded);
  const placed: string[] = [];
  const over = new AbortController();

  async function recordPlaced(): Promise<void> {
    const batch = [...placed];
    if (batch.length === 0 || !(await record(dataset, uuid, batch))) return;
    for (const key of placed.splice(0, batch.length)) unrecorded.delete(key);
    await writeNote(dataset, unrecorded);
  }

  const meanwhile = uncancellable(async () => {
    for (let rest = LEAST_REST_MS; await sleep(rest, true, { signal: over.signal }).catch(() => false); ) {
      const began = Date.now();
      // What fails here is tried again at the end, and reported then.
      await recordPlaced().catch(() => {});
      rest = Math.max(LEAST_REST_MS, REST_FOR_WORK * (Date.now() - began));
    }
  });
  try {
    return await work((key) => placed.push(key));
  } finally {
    over.abort();
    await meanwhile;
    await uncancellable(() => recordLast(dataset, uuid, unrecorded));
  }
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
  if (keys && uuid) await recordLast(dataset, uuid, keys);
}
