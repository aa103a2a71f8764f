import { chmod, rm, rmdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { isEdited, isWritable } from '../../annex/edited-objects';
import { escapeKey } from '../../annex/keys';
import { objectFile } from '../../annex/objects';
import { recordAbsent } from '../../annex/urls';
import { readConfig } from '../../git/config';
import type { Dataset } from '../../model/dataset';
import { entryAt } from '../../system/files';
import { native } from '../../system/raw-bytes';
import { type Keeping, keepingIn, setAside } from './aside';

export interface EvictOptions {
  keeping?: Keeping;
  /** Reads each object, and not only those that are writable, or whose size or time is suspect. */
  thorough?: boolean;
}

/** A key's object, if it holds other bytes by now. A writable one is always read: `cp -p` over a thin file leaves an old time. */
export async function editedObject(
  dataset: Dataset,
  key: string,
  thorough = false,
): Promise<ReturnType<typeof objectFile>> {
  const object = objectFile(dataset, key);
  return object && (await isEdited(object.path, object.stats, key, thorough || isWritable(object.stats)))
    ? object
    : null;
}

/**
 * Takes out of the annex the objects of these files that no longer are what their keys name, and returns those keys.
 * git-annex would go on serving them, and would not get them again. Bytes that no other file has go to Discarded.
 */
export async function evictEdited(
  dataset: Dataset,
  files: { key: string; path?: string }[],
  { keeping = keepingIn(dataset, 'Edited inside the annex'), thorough }: EvictOptions = {},
): Promise<Set<string>> {
  const evicted = new Set<string>();
  for (const { key, path = escapeKey(key) } of files) {
    const object = await editedObject(dataset, key, thorough);
    if (!object) continue;
    const folder = native(dirname(object.path));
    await chmod(folder, (entryAt(dirname(object.path))?.mode ?? 0o755) | 0o200);
    if (object.stats.nlink > 1) await rm(native(object.path));
    else {
      await chmod(native(object.path), object.stats.mode | 0o200).catch(() => {});
      await setAside(keeping, [{ dataset, path, from: object.path }], { announce: true });
    }
    await rmdir(folder).catch(() => {});
    evicted.add(key);
  }
  const uuid = evicted.size > 0 && (await readConfig(dataset)).get('annex.uuid');
  if (uuid) await recordAbsent(dataset, uuid, [...evicted]);
  return evicted;
}
