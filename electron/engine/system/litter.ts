import { rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { baseName } from '@shared/paths';
import { namesIn } from './files';

/** What Finder and Explorer leave, unseen, in a folder that was only looked at. */
export const FILE_MANAGER_LITTER = ['.DS_Store', 'Thumbs.db'];

/** A file that nobody would miss: a file manager's, or one that Python compiles anew. */
export const isLitter = (path: string): boolean =>
  FILE_MANAGER_LITTER.includes(baseName(path)) || /(^|\/)__pycache__\/[^/]+\.pyc$/.test(path);

/** Linux keeps it at the top of a disk, closed to all but root. It holds none of a dataset's files. */
export const LOST_AND_FOUND = 'lost+found';

/** Also true of a folder that does not exist. */
export async function looksEmpty(folder: string): Promise<boolean> {
  return (await namesIn(folder)).every((name) => FILE_MANAGER_LITTER.includes(name));
}

/** As `rmdir`, for a folder that looks empty. */
export async function removeEmptyFolder(folder: string): Promise<void> {
  if (await looksEmpty(folder))
    for (const name of FILE_MANAGER_LITTER) await rm(join(folder, name), { force: true });
  await rmdir(folder);
}
