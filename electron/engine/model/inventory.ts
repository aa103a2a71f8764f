import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { isWithin } from '@shared/paths';
import { LRUCache } from 'lru-cache';
import { describeListed, type TrackedFile } from '../annex/tracked-files';
import { readIndex } from '../git/index-file';
import { GITLINK, type GitEntry, indexEntries, treeEntries } from '../git/objects';
import { inParallel } from '../runtime/parallel';
import { orCancel, uncancellable } from '../runtime/task';
import { stampOf } from '../system/files';
import type { Dataset } from './dataset';

/** Few enough that describing them does not hold up the engine's other calls for long. */
const BATCH = 10_000;
const BATCHES_AT_ONCE = 3;

/** Files sorted by path, without subdatasets. It is shared. */
export type Inventory = readonly TrackedFile[];

/** The entries of the index, or of a commit. */
type Entries = { length: number; slice(from: number, to: number): GitEntry[] };

/** Gives `take` the files a batch at a time, so that only its result grows with the dataset. */
async function readBatches<T>(
  dataset: Dataset,
  index: Entries,
  take: (files: TrackedFile[]) => T,
): Promise<T[]> {
  const firsts = Array.from({ length: Math.ceil(index.length / BATCH) }, (_, batch) => batch * BATCH);
  const read = async (first: number): Promise<T> => {
    const entries = index.slice(first, first + BATCH).filter(({ mode }) => mode !== GITLINK);
    return take(await describeListed(dataset, entries));
  };
  return inParallel(firsts, read, BATCHES_AT_ONCE);
}

const FILES_KEPT = 1_200_000;
const inventories = new LRUCache<string, { stamp: string; files: Promise<TrackedFile[]> }>({
  maxSize: FILES_KEPT,
});

async function readInventory(dataset: Dataset, entries: Entries): Promise<TrackedFile[]> {
  const files = ([] as TrackedFile[]).concat(...(await readBatches(dataset, entries, (batch) => batch)));
  // git sorts by bytes, and `filesUnder` searches in JavaScript's order.
  return files.sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** Every file in the dataset's index, sorted by path, without subdatasets. It is shared: do not change it. */
export function inventoryOf(dataset: Dataset): Promise<readonly TrackedFile[]> {
  const stamp = stampOf(join(dataset.gitDir, 'index'));
  let known = inventories.get(dataset.root);
  if (known?.stamp !== stamp) {
    const fresh = {
      stamp,
      files: uncancellable(async () => readInventory(dataset, await readIndex(dataset))),
    };
    inventories.set(dataset.root, fresh, { size: 1 });
    fresh.files.then(
      (files) =>
        inventories.peek(dataset.root) === fresh &&
        inventories.set(dataset.root, { ...fresh }, { size: files.length + 100 }),
      () => inventories.delete(dataset.root),
    );
    known = fresh;
  }
  return orCancel(known.files);
}

interface PastInventory {
  files: Inventory;
  gitlinks: GitEntry[];
}

const pastInventories = new LRUCache<string, PastInventory, { dataset: Dataset; commit: string }>({
  maxSize: FILES_KEPT / 2,
  sizeCalculation: ({ files, gitlinks }) => files.length + gitlinks.length + 100,
  ignoreFetchAbort: true,
  async fetchMethod(_name, _stale, { context: { dataset, commit } }) {
    const entries = await treeEntries(dataset, commit);
    return {
      files: await readInventory(dataset, entries),
      gitlinks: entries.filter(({ mode }) => mode === GITLINK),
    };
  },
});

/** As `inventoryOf`, for a commit that is named by its id, with the subdatasets that it records. */
export function inventoryAt(dataset: Dataset, commit: string): Promise<PastInventory> {
  const context = { dataset, commit };
  return orCancel(uncancellable(() => pastInventories.forceFetch(`${dataset.root}\0${commit}`, { context })));
}

function isKept(dataset: Dataset): boolean {
  return inventories.peek(dataset.root)?.stamp === stampOf(join(dataset.gitDir, 'index'));
}

/** What `take` makes of each part of the dataset's files. Unlike `inventoryOf`, it keeps none of them in memory. */
export async function mapInventory<T>(
  dataset: Dataset,
  take: (files: readonly TrackedFile[]) => T,
): Promise<T[]> {
  if (!isKept(dataset)) return readBatches(dataset, await readIndex(dataset), take);
  const [files, parts] = [await inventoryOf(dataset), [] as T[]];
  for (let first = 0; first < files.length; first += BATCH) {
    if (first > 0) await setImmediate();
    parts.push(take(files.slice(first, first + BATCH)));
  }
  return parts;
}

function firstAtOrAfter(files: readonly TrackedFile[], path: string): number {
  let [low, high] = [0, files.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((files[middle]?.path ?? '') < path) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The file at `path`, or those below it. */
export function filesUnder(files: readonly TrackedFile[], path: string): readonly TrackedFile[] {
  if (path === '') return files;
  const exact = files[firstAtOrAfter(files, path)];
  if (exact?.path === path) return [exact];
  // '0' follows '/'.
  return files.slice(firstAtOrAfter(files, `${path}/`), firstAtOrAfter(files, `${path}0`));
}

const FEW_PATHS = 100;

/** The tracked files at or under any of `paths`, each once. A few paths are read without reading the rest. */
export async function trackedFiles(dataset: Dataset, paths: string[]): Promise<readonly TrackedFile[]> {
  if (paths.length === 0) return [];
  if (paths.includes('')) return inventoryOf(dataset);
  if (paths.length <= FEW_PATHS && !isKept(dataset)) {
    const entries = await indexEntries(dataset, paths);
    return describeListed(
      dataset,
      entries.filter(({ mode, path }) => mode !== GITLINK && paths.some((p) => isWithin(path, p))),
    );
  }
  const inventory = await inventoryOf(dataset);
  return [...new Set(paths.flatMap((path) => filesUnder(inventory, path)))];
}
