import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { chmod, copyFile, rm, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { verifyPlaced } from '../../annex/fsck';
import { objectPath } from '../../annex/objects';
import type { AnnexedFile } from '../../annex/tracked-files';
import { stagePaths } from '../../git/update-index';
import type { Dataset } from '../../model/dataset';
import { native } from '../../system/raw-bytes';
import { renamePatiently } from '../../system/rename';

/** Puts what `make` writes in the place of a link or a pointer, in one step. */
async function replaceWith(
  dataset: Dataset,
  path: string,
  make: (temporary: string) => Promise<void>,
): Promise<void> {
  const temporary = join(dataset.gitDir, `lading-copy-${randomUUID()}`);
  try {
    await make(temporary);
    await renamePatiently(temporary, join(dataset.root, path));
  } finally {
    await rm(temporary, { force: true });
  }
}

/** Makes `path` a writable copy of the file `from`. */
export function writeCopy(dataset: Dataset, path: string, from: string, mode = 0o644): Promise<void> {
  return replaceWith(dataset, path, async (temporary) => {
    await copyFile(native(from), temporary, constants.COPYFILE_FICLONE);
    await chmod(temporary, mode | 0o200);
  });
}

/** Makes `path` a link to the place in this dataset's annex that `object`, a path into any annex, ends with. */
export function writeLink(dataset: Dataset, path: string, object: string): Promise<void> {
  const up = '../'.repeat(path.split('/').length - 1);
  const target = `${up}.git/annex/objects/${object.split(/annex[\\/]objects\//).at(-1)}`;
  return replaceWith(dataset, path, (temporary) => symlink(native(target), temporary));
}

/** Puts the content into those of these staged pointers for which it is here. */
export async function fillStagedPointers(dataset: Dataset, pointers: AnnexedFile[]): Promise<void> {
  const paths = pointers.filter(({ key }) => objectPath(dataset, key)).map(({ path }) => path);
  await verifyPlaced(dataset, paths);
  // Without this, git would take each file that was filled for modified.
  await stagePaths(dataset, paths);
}
