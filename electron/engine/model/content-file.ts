import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { keyOfPointer } from '../annex/keys';
import { objectPath } from '../annex/objects';
import { pointerIn } from '../annex/pointer-file';
import { entryAt, linkAt } from '../system/files';
import type { Dataset } from './dataset';
import { locateInstalled, noSuchPath } from './locate';

/** The key that the link or pointer file at this absolute path names. */
export function keyAt(absolute: string, stats = entryAt(absolute)): string | null {
  if (stats?.isSymbolicLink()) return keyOfPointer(linkAt(absolute));
  return stats?.isFile() ? pointerIn(absolute, stats.size) : null;
}

const MOST_LINKS = 40;

/** The path of the annexed file at which a chain of plain links ends; `null` if it ends at anything else. */
export function annexedBehind(top: Dataset, link: string): string | null {
  for (let at = link, links = 0; links < MOST_LINKS && entryAt(at)?.isSymbolicLink(); links++) {
    const target = linkAt(at);
    const next = isAbsolute(target) ? target : dirname(at) + sep + target;
    if (!entryAt(dirname(next))) return null;
    at = join(realpathSync.native(dirname(next)), basename(next));
    const parts = at.slice(top.root.length + 1).split(sep);
    if (at.startsWith(top.root + sep) && !parts.includes('.git') && keyAt(at)) return parts.join('/');
  }
  return null;
}

/** The regular file that holds the bytes of `path`: never pointer text, and never a file outside the hierarchy. */
export async function contentFile(top: Dataset, path: string): Promise<string> {
  const at = await locateInstalled(top, path);
  const absolute = join(at.dataset.root, at.path);
  const stats = entryAt(absolute);
  if (!stats) throw noSuchPath(path);
  const link = stats.isSymbolicLink();
  if (!link && !stats.isFile()) throw new LadingError('not-a-file', `"${path}" is not a file.`);
  const key = keyAt(absolute, stats);
  const annexed = link && !key && annexedBehind(top, absolute);
  if (annexed) return contentFile(top, annexed);
  const file = key ? objectPath(at.dataset, key) : absolute;
  if (!file) {
    throw new LadingError('not-here', `The content of ${path} is not here.`, {
      fix: fixBy('Get it', 'content.get', { dataset: top.root, paths: [path] }),
    });
  }
  if (entryAt(file)?.isFile()) return file;
  const target = realpathSync(file);
  const inside =
    target.startsWith(top.root + sep) &&
    !/[\\/]\.git[\\/](?!annex[\\/]objects[\\/])/.test(target.slice(top.root.length));
  if (!inside || !entryAt(target)?.isFile()) {
    throw new LadingError('bad-path', `"${path}" is a link to something that is not a file of this dataset.`);
  }
  return target;
}
