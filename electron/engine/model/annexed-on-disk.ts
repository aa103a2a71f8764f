import { join } from 'node:path';
import { keySize } from '../annex/keys';
import { keyOnDisk } from '../annex/links';
import { type AnnexedFile, isAnnexed, type TrackedFile } from '../annex/tracked-files';
import { unstagedFiles } from '../git/ls-files';
import { entryAt } from '../system/files';
import type { Dataset } from './dataset';
import { inventoryOf } from './inventory';

// A file that was moved or copied by hand is a link or a pointer that the index does not know yet.

/** Those of these paths that hold a link into an annex, or pointer text. */
export function linksAndPointers({ root }: Dataset, paths: string[]): AnnexedFile[] {
  return paths.flatMap((path) => {
    const found = keyOnDisk(join(root, path));
    return found ? [{ path, ...found, size: keySize(found.key) }] : [];
  });
}

/**
 * The links and pointers in the work tree that are not staged, ignored ones included. Their keys are in use.
 * A folder that cannot be read is an error, unless the caller only lists.
 */
export async function unsavedAnnexedFiles(
  dataset: Dataset,
  unreadable: 'fail' | 'skip' = 'fail',
): Promise<AnnexedFile[]> {
  return linksAndPointers(dataset, await unstagedFiles(dataset, [''], unreadable));
}

/** The annexed files at or under `paths` as the work tree has them, given those that the index has there. */
export async function annexedOnDisk(
  dataset: Dataset,
  paths: string[],
  tracked: readonly TrackedFile[],
): Promise<AnnexedFile[]> {
  const folders = new Set(paths.filter((path) => entryAt(join(dataset.root, path))?.isDirectory()));
  const doubtful = [
    ...paths.filter((path) => !folders.has(path)),
    ...(folders.size > 0 ? await unstagedFiles(dataset, [...folders], 'skip') : []),
  ];
  const files = new Map(tracked.filter(isAnnexed).map((file) => [file.path, file]));
  for (const path of doubtful) if (!entryAt(join(dataset.root, path))) files.delete(path);
  for (const file of linksAndPointers(dataset, doubtful)) files.set(file.path, file);
  return [...files.values()];
}

/** The files that use content now: those of the index, and unsaved ones that use any of the `stored` keys that the index does not. */
export async function filesUsing(
  dataset: Dataset,
  stored: Iterable<string>,
): Promise<readonly TrackedFile[]> {
  const tracked = await inventoryOf(dataset);
  const others = new Set(stored);
  for (const { key } of tracked) if (key) others.delete(key);
  if (others.size === 0) return tracked;
  return tracked.concat((await unsavedAnnexedFiles(dataset, 'skip')).filter(({ key }) => others.has(key)));
}
