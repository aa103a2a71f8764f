import { join } from 'node:path';
import { isWithin, parentPath, withFolders } from '@shared/paths';
import { folderEntries } from '../../git/objects';
import { entryAt } from '../../system/files';
import type { Dataset } from '../dataset';
import { installedAt } from '../subdatasets';

/**
 * The subdatasets that hold any of these new files. git lists a subdataset's files as its parent's own after a `git mv`
 * into it, and after a move that broke its `.git` link. Saving them there would dissolve it.
 */
export async function repositoriesHolding(dataset: Dataset, paths: string[]): Promise<string[]> {
  const found: string[] = [];
  for (const folder of [...withFolders(paths.map(parentPath))].sort()) {
    const own = entryAt(join(dataset.root, folder, '.git'));
    if (!own || (own.isDirectory() && !installedAt(dataset, folder))) continue;
    if (found.some((outer) => isWithin(folder, outer))) continue;
    // Where the parent saved files before someone made the folder a repository, they stay the parent's.
    if ((await folderEntries(dataset, 'HEAD', folder)).length === 0) found.push(folder);
  }
  return found;
}
