import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { covers, joinPath, parentPath } from '@shared/paths';
import { type Dataset, openDataset } from '../../model/dataset';
import { type Location, noSuchPath } from '../../model/locate';
import { locateEntry } from '../../model/status/select';
import { subdatasetsUnder } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { keepingIn, setAside } from '../../operations/checkout/aside';
import { filesBelow, requireOpenFolders } from '../../operations/checkout/work-tree';
import { Tally } from '../../runtime/tally';
import { entryAt } from '../../system/files';

/** Locates something that is on disk. */
export async function locateExisting(top: Dataset, typed: string): Promise<Location> {
  const at = await locateEntry(top, typed);
  if (!entryAt(join(at.dataset.root, at.path))) throw noSuchPath(typed);
  return at;
}

/** Whether a path is or holds a subdataset or any other repository. */
export async function holdsDataset({ dataset, path }: Location): Promise<boolean> {
  if ((await subdatasetsUnder(dataset, [path])).length > 0) return true;
  const folder = join(dataset.root, path);
  for (const file of entryAt(folder)?.isDirectory() ? filesBelow(folder) : [])
    if (/(^|\/)\.git(\/|$)/.test(file)) return true;
  return false;
}

export function deleteFiles(params: Parsed<'files.delete'>): Promise<Result<'files.delete'>> {
  const top = openDataset(params.dataset);
  const tally = new Tally();
  return withWriteLock(top, async () => {
    const found = new Map<string, Location>();
    for (const typed of params.paths) {
      await tally.attempt(typed, async () => {
        const at = await locateExisting(top, typed);
        if (await holdsDataset(at)) {
          throw new LadingError(
            'holds-dataset',
            `${typed} is or holds a subdataset. Remove that first, which checks that nothing would be lost.`,
          );
        }
        requireOpenFolders(at.dataset, [at.path]);
        found.set(joinPath(at.prefix, at.path), at);
      });
    }
    const paths = new Set(found.keys());
    const outermost = [...found].filter(([path]) => !covers(paths, parentPath(path)));
    await setAside(
      keepingIn(top, 'Deleted'),
      outermost.map(([, at]) => at),
    );
    tally.done = found.size;
    return tally.report();
  });
}
