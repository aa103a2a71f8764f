import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { copyFile, link, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { haveSameBytes } from '../../annex/checksums';
import { setKey } from '../../annex/files';
import { setAsideIfDamaged } from '../../annex/fsck';
import { objectFile } from '../../annex/objects';
import type { Dataset } from '../../model/dataset';
import { entryAt } from '../../system/files';
import { renamePatiently } from '../../system/rename';
import { evictEdited } from '../checkout/evict';

/** Whether the annex has other bytes for the key than the file that was just added, which `held` still is. */
async function differs(object: string, held: string, locked: boolean): Promise<boolean> {
  const [stored, added] = [entryAt(object), entryAt(held)];
  if (!stored || !added || stored.ino === added.ino) return false;
  // The annex's copy of a file that stays unlocked has that file's time.
  if (!locked && stored.size === added.size && stored.mtimeMs === added.mtimeMs) return false;
  return !(await haveSameBytes(object, held));
}

/**
 * Where the annex has a key already, git-annex throws the added file away without looking at what it has.
 * If that is damaged, this replaces it with the added bytes; failing that, the file is put back.
 */
export async function replaceIfDamaged(
  dataset: Dataset,
  { path, key, held }: { path: string; key: string; held: string },
): Promise<void> {
  const file = join(dataset.root, path);
  const object = objectFile(dataset, key)?.path;
  const locked = entryAt(file)?.isSymbolicLink() ?? false;
  if (!object || !(await differs(object, held, locked))) return;
  const good = `${held}-${randomUUID()}`;
  try {
    await setAsideIfDamaged(dataset, key);
    // With `annex.thin`, git-annex leaves an edited object in place.
    await evictEdited(dataset, [{ key, path }]);
    // git-annex finds nothing wrong with what it has for a key that is no checksum.
    if (objectFile(dataset, key))
      throw new LadingError(
        'collision',
        'Not saved: the annex has other content under the key that this file was given. Rename it, or set annex.backend to a checksum.',
      );
    await (locked ? link(held, good) : copyFile(held, good, constants.COPYFILE_FICLONE));
    await setKey(dataset, key, good);
  } catch (error) {
    if (locked) await renamePatiently(held, file);
    throw error;
  } finally {
    await rm(good, { force: true });
  }
}
