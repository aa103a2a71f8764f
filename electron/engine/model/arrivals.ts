import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fillUnlocked } from '../annex/fsck';
import { keyOnDisk } from '../annex/links';
import { objectPath } from '../annex/objects';
import { describeListed } from '../annex/tracked-files';
import { recordPresent } from '../annex/urls';
import { readConfig } from '../git/config';
import { readIndex } from '../git/index-file';
import { GITLINK, SYMLINK } from '../git/objects';
import { stagePaths } from '../git/update-index';
import { uncancellable } from '../runtime/task';
import { entryAt, readTextIfPresent, writeAtomically } from '../system/files';
import type { Dataset } from './dataset';

// Content that Lading has put into the annex itself is unknown to git-annex until it is recorded. The keys are noted
// beforehand, so that the next job can do that for a Lading that was killed.

const VERSION = 1;

const noteOf = ({ commonDir }: Dataset): string => join(commonDir, 'annex', 'lading-arrivals.json');

/** The unlocked files of these keys that are still pointers, in the index and on disk. */
async function pointersTo(dataset: Dataset, keys: Set<string>): Promise<string[]> {
  const index = await readIndex(dataset);
  const plain = index.slice(0, index.length).filter(({ mode }) => mode !== SYMLINK && mode !== GITLINK);
  return (await describeListed(dataset, plain)).flatMap(({ path, key }) => {
    const found = key && keys.has(key) ? keyOnDisk(join(dataset.root, path)) : null;
    return found?.key === key && !found?.link ? [path] : [];
  });
}

async function record(dataset: Dataset, uuid: string, expected: string[]): Promise<void> {
  const keys = expected.filter((key) => objectPath(dataset, key));
  if (keys.length > 0) {
    const [pointers] = await Promise.all([
      pointersTo(dataset, new Set(keys)),
      recordPresent(dataset, uuid, keys),
    ]);
    await fillUnlocked(dataset, pointers);
    // Without this, git would take each file that was filled for modified.
    await stagePaths(dataset, pointers);
  }
  await rm(noteOf(dataset), { force: true });
}

/**
 * Runs `work`, which puts some of these keys into the annex. However it ends, git-annex then records those that are
 * here and fills their unlocked files. The caller holds the write lock.
 */
export async function recordingArrivals<T>(
  dataset: Dataset,
  uuid: string,
  keys: string[],
  work: () => Promise<T>,
): Promise<T> {
  const earlier = await noted(dataset);
  const all = [...(earlier ?? []), ...keys];
  await writeAtomically(noteOf(dataset), JSON.stringify({ version: VERSION, keys: all }));
  try {
    return await work();
  } finally {
    await uncancellable(() => record(dataset, uuid, all));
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
  if (keys && uuid) await record(dataset, uuid, keys);
}
