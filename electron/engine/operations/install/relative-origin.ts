import { relative, sep } from 'node:path';
import { readConfig, setConfig } from '../../git/config';
import { type Dataset, realPath } from '../../model/dataset';
import { folderOf } from '../../model/siblings/address';
import { siblingsIn } from '../../model/siblings/configured';

/**
 * Spells a clone's origin from the clone's own folder, so that it holds when the two are moved together.
 * With `among`, only if the origin is one of those folders.
 */
export async function makeOriginRelative(clone: Dataset, among?: string[]): Promise<void> {
  const origin = siblingsIn(clone, await readConfig(clone)).get('origin');
  const folder = origin && folderOf(origin.address);
  if (!folder || (among && !among.includes(folder))) return;
  const path = relative(clone.root, realPath(folder)).split(sep).join('/');
  // On Windows no relative path leads to another drive.
  if (path.startsWith('..')) await setConfig(clone, { 'remote.origin.url': path });
}
