import { basename, join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { joinPath } from '@shared/paths';
import { ignoredFiles } from '../../git/ls-files';
import { type Dataset, openDataset, realPath } from '../../model/dataset';
import { someNames } from '../../model/status/clean';
import { withWriteLock } from '../../model/write-lock';
import { keepingIn, setAside } from '../../operations/checkout/aside';
import { locateTarget } from '../../operations/checkout/locate-target';
import { moveOnDisk, pathTaken } from '../../operations/checkout/work-tree';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { entryAt } from '../../system/files';
import { absolutePath } from '../../system/folders';
import { copyIn } from './copy-in';

async function addOne(top: Dataset, typed: string, params: Parsed<'files.add'>, tally: Tally): Promise<void> {
  const source = realPath(typed);
  if (!entryAt(source)) throw new LadingError('not-found', `There is no ${source}.`);
  const path = joinPath(params.folder ?? '', basename(absolutePath(typed)));
  const at = await locateTarget(top, path);
  const target = join(at.dataset.root, at.path);
  const requireRoom = (): void => {
    const there = entryAt(target);
    if (there?.isDirectory() || (there && entryAt(source)?.isDirectory())) throw pathTaken(path);
    if (there && !params.replace) {
      throw new LadingError('path-taken', `There is already a file ${path}.`, {
        fix: fixBy('Replace it', 'files.add', { ...params, sources: [typed], replace: true }),
      });
    }
  };
  requireRoom();
  await copyIn(source, at.dataset, (copy) =>
    withWriteLock(top, async () => {
      requireRoom();
      if (entryAt(target)) await setAside(keepingIn(top, 'Replaced'), [at]);
      await moveOnDisk(copy, target);
    }),
  );
  const ignored = (await ignoredFiles(at.dataset, [at.path])).map((one) => joinPath(at.prefix, one));
  if (ignored.length > 0)
    tally.note(`Copied in, but git ignores them, so they will not be saved: ${someNames(ignored)}.`);
}

export async function addFiles(params: Parsed<'files.add'>): Promise<Result<'files.add'>> {
  const top = openDataset(params.dataset);
  const tally = new Tally();
  task().phase('Copying');
  for (const source of params.sources) {
    await tally.attempt(basename(source), async () => {
      await addOne(top, source, params, tally);
      tally.done++;
    });
  }
  return tally.report();
}
