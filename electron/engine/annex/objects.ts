import type { Stats } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import type { WorkTree } from '../git/repository';
import { namesNow, targetAt } from '../system/files';
import { isEdited, isKnownEdited, isWritable } from './edited-objects';
import { unescapeKey } from './keys';
import { objectLocations } from './tuning';

const BREATHE_EVERY = 2000;

export function objectsFolder(dataset: WorkTree): string {
  return join(dataset.commonDir, 'annex', 'objects');
}

/** The file that lies in the place of a key's content, whatever it holds. */
export function objectFile(dataset: WorkTree, key: string): { path: string; stats: Stats } | null {
  const store = objectsFolder(dataset);
  for (const location of objectLocations(key)) {
    const stats = targetAt(`${store}/${location}`);
    if (stats) return { path: `${store}/${location}`, stats };
  }
  return null;
}

/** Where a key's content is on disk; `null` if it is not here, or is plainly edited through an unlocked file. */
export function objectPath(dataset: WorkTree, key: string): string | null {
  const found = objectFile(dataset, key);
  return found && !(isWritable(found.stats) && isKnownEdited(found.path, found.stats, key))
    ? found.path
    : null;
}

/**
 * As `objectPath`, but it also finds an edit that kept the size, for which it may have to read the object.
 * With `thorough` it finds one that left an old time too, as `cp -p` does.
 */
export async function uneditedObjectPath(
  dataset: WorkTree,
  key: string,
  thorough = false,
): Promise<string | null> {
  const found = objectFile(dataset, key);
  return found && !(isWritable(found.stats) && (await isEdited(found.path, found.stats, key, thorough)))
    ? found.path
    : null;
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
    for (const name of namesNow(folder)) {
      const [file, key] = [`${folder}/${name}/${name}`, unescapeKey(name)];
      const stats = targetAt(file);
      if (stats && !(isWritable(stats) && (await isEdited(file, stats, key)))) keys.add(key);
    }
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
    if (key && (await uneditedObjectPath(dataset, key))) present.add(key);
    if (index % BREATHE_EVERY === BREATHE_EVERY - 1) await breathe();
  }
  return present;
}
