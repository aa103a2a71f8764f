import { cp, mkdir, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { hasCode, LadingError } from '@shared/errors';
import { parentPath } from '@shared/paths';
import { fillPointerFiles } from '../../annex/files';
import { objectPath } from '../../annex/objects';
import { describeFiles } from '../../annex/tracked-files';
import { checkOutFiles } from '../../git/checkout';
import type { GitEntry } from '../../git/objects';
import type { TreeChange } from '../../git/raw-diff';
import { editIndex } from '../../git/update-index';
import type { Dataset } from '../../model/dataset';
import { isRegular } from '../../model/status/scan';
import { childrenIn, entryAt, isOthers, mayAccess, removeTree } from '../../system/files';
import { native } from '../../system/raw-bytes';
import { renamePatiently } from '../../system/rename';

/** Renames, making the folders above; across disks it copies first. Links stay links. */
export async function moveOnDisk(from: string, to: string): Promise<void> {
  await mkdir(native(dirname(to)), { recursive: true });
  try {
    await renamePatiently(from, to);
  } catch (error) {
    if (!hasCode(error, 'EXDEV')) throw error;
    await cp(from, to, { recursive: true, verbatimSymlinks: true, preserveTimestamps: true });
    await removeTree(from);
  }
}

/** Everything below a folder that is not itself a folder, relative to it. Links are not followed. */
export function* filesBelow(folder: string, prefix = ''): Generator<string> {
  for (const entry of childrenIn(folder)) {
    if (entry.isDirectory()) yield* filesBelow(join(folder, entry.name), `${prefix}${entry.name}/`);
    else yield prefix + entry.name;
  }
}

export async function pruneEmptyFolders({ root }: Dataset, paths: string[]): Promise<void> {
  const removed = (folder: string): Promise<boolean> =>
    rmdir(native(join(root, folder))).then(
      () => true,
      () => false,
    );
  for (let folder of new Set(paths.map(parentPath)))
    while (folder !== '' && (await removed(folder))) folder = parentPath(folder);
}

/** The file or link that stands where a folder above `path` is needed. */
export function blockedAbove({ root }: Pick<Dataset, 'root'>, path: string): string | undefined {
  const folder = parentPath(path);
  if (folder === '') return undefined;
  const higher = blockedAbove({ root }, folder);
  return higher ?? (entryAt(join(root, folder))?.isDirectory() === false ? folder : undefined);
}

/** Whether a file or a link is at a path, and not by way of a link above it. */
export function isFileAt(dataset: Dataset, path: string): boolean {
  return !blockedAbove(dataset, path) && entryAt(join(dataset.root, path))?.isDirectory() === false;
}

export function pathTaken(path: string): LadingError {
  return new LadingError('path-taken', `"${path}" is in the way, and was left as it is.`);
}

/** Why no file may be put at a path or taken from it, if its folder forbids that. git finds out only halfway through. */
export function closedFolderAbove({ root }: Pick<Dataset, 'root'>, path: string): LadingError | undefined {
  const above = parentPath(path);
  const folder = join(root, above);
  const entry = entryAt(folder);
  if (!entry?.isDirectory()) return above === '' ? undefined : closedFolderAbove({ root }, above);
  if (mayAccess(folder, 'write')) return undefined;
  return new LadingError(
    'permission-denied',
    isOthers(entry)
      ? `The folder ${folder} belongs to another user, and you may not change what it holds. Ask the owner to do this step, or to let you write there.`
      : `The folder ${folder} is write-protected, so what it holds cannot be changed. Allow writing to it first.`,
  );
}

export function requireOpenFolders(dataset: Dataset, paths: string[]): void {
  for (const path of new Map(paths.map((one) => [parentPath(one), one])).values()) {
    const closed = closedFolderAbove(dataset, path);
    if (closed) throw closed;
  }
}

/** git writes an unlocked file as pointer text, and leaves it to git-annex to put the content there. */
export async function fillUnlocked(dataset: Dataset, entries: (GitEntry | null)[]): Promise<void> {
  const files = await describeFiles(dataset, entries.filter(isRegular));
  if (files.some(({ key }) => key && objectPath(dataset, key))) await fillPointerFiles(dataset);
}

/** Stages each `after` and writes it to disk, where nothing may be in its place. */
export async function putInPlace(dataset: Dataset, changes: TreeChange[]): Promise<void> {
  await editIndex(dataset, changes);
  const entries = changes.flatMap(({ after }) => (after ? [after] : []));
  if (entries.length === 0) return;
  await checkOutFiles(
    dataset,
    entries.map(({ path }) => path),
  );
  await fillUnlocked(dataset, entries);
}
