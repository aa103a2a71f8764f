import { join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import type { WorkTree } from '../git/repository';
import { namesNow, targetAt } from '../system/files';
import { unescapeKey } from './keys';
import { objectLocations } from './tuning';

const BREATHE_EVERY = 2000;

export function objectsFolder(dataset: WorkTree): string {
  return join(dataset.commonDir, 'annex', 'objects');
}

/** Where a key's content is on disk; `null` if it is not here. */
export function objectPath(dataset: WorkTree, key: string): string | null {
  const store = objectsFolder(dataset);
  for (const location of objectLocations(key))
    if (targetAt(`${store}/${location}`)) return `${store}/${location}`;
  return null;
}

/** False where the annex is certainly empty. */
export function hasContent(dataset: WorkTree): boolean {
  return namesNow(objectsFolder(dataset)).length > 0;
}

/** The folders that hold the keys' own folders. With `annex.tune.objecthash1` they are those of the first level. */
function hashFolders(dataset: WorkTree): string[] {
  const store = objectsFolder(dataset);
  return namesNow(store).flatMap((first) => {
    const names = namesNow(`${store}/${first}`);
    const below = names.filter((name) => !name.includes('--')).map((second) => `${store}/${first}/${second}`);
    return below.length < names.length ? [`${store}/${first}`, ...below] : below;
  });
}

async function keysIn(folders: string[]): Promise<Set<string>> {
  const keys = new Set<string>();
  for (const [index, folder] of folders.entries()) {
    for (const name of namesNow(folder))
      if (targetAt(`${folder}/${name}/${name}`)) keys.add(unescapeKey(name));
    if (index % BREATHE_EVERY === BREATHE_EVERY - 1) await breathe();
  }
  return keys;
}

/** Every key whose content is here, used by a file or not. */
export function storedKeys(dataset: WorkTree): Promise<Set<string>> {
  return keysIn(hashFolders(dataset));
}

/** A test for presence that is right for the files given. It reads the store or probes each key, whichever is less work. */
export async function presenceOf(
  dataset: WorkTree,
  files: readonly { key: string | null }[],
): Promise<(key: string) => boolean> {
  if (!hasContent(dataset)) return () => false;
  const folders = files.length > BREATHE_EVERY ? hashFolders(dataset) : undefined;
  const present =
    folders && folders.length * 2 < files.length ? await keysIn(folders) : await probe(dataset, files);
  return (key) => present.has(key);
}

async function probe(dataset: WorkTree, files: readonly { key: string | null }[]): Promise<Set<string>> {
  const present = new Set<string>();
  for (const [index, { key }] of files.entries()) {
    if (key && objectPath(dataset, key)) present.add(key);
    if (index % BREATHE_EVERY === BREATHE_EVERY - 1) await breathe();
  }
  return present;
}
