import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { cleanPath, isWithin, joinPath } from '@shared/paths';
import { fixLinks } from '../../annex/files';
import { ensureAnnex } from '../../annex/init';
import { renameConfigSection, setConfig } from '../../git/config';
import { indexEntries, SYMLINK } from '../../git/objects';
import { stageInGit, unstagePaths } from '../../git/update-index';
import { moveTracked } from '../../git/work-tree';
import { type Dataset, openDataset } from '../../model/dataset';
import type { Location } from '../../model/locate';
import { type Subdataset, subdatasetsUnder } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { setAside } from '../../operations/checkout/aside';
import { locateTarget } from '../../operations/checkout/locate-target';
import { moveOnDisk, pathTaken } from '../../operations/checkout/work-tree';
import { Tally } from '../../runtime/tally';
import { uncancellable } from '../../runtime/task';
import { entryAt, namesIn } from '../../system/files';
import { copyIn } from './copy-in';
import { holdsDataset, locateExisting } from './delete';

const depthOf = (path: string): number => path.split('/').length;

/** git moves a subdataset's `path`. DataLad also names its section, and an unpublished one's address, after that. */
async function renameSections(
  dataset: Dataset,
  moved: Subdataset[],
  from: string,
  to: string,
): Promise<void> {
  const described = moved.filter(({ settings }) => settings.path);
  for (const { path, name, settings } of described) {
    const now = to + path.slice(from.length);
    if (settings.url === `./${path}`)
      await setConfig(dataset, { [`submodule.${name}.url`]: `./${now}` }, '.gitmodules');
    if (name !== path) continue;
    for (const file of ['.gitmodules', undefined])
      await renameConfigSection(dataset, `submodule.${name}`, `submodule.${now}`, file);
  }
  if (described.length > 0) await stageInGit(dataset, ['.gitmodules']);
}

async function moveWithin(dataset: Dataset, from: string, to: string): Promise<void> {
  const all = await indexEntries(dataset, [from]);
  // git refuses to move a folder from which a file that it knows has been deleted.
  const deleted = new Set(
    all.filter(({ path }) => !entryAt(join(dataset.root, path))).map(({ path }) => path),
  );
  await unstagePaths(dataset, [...deleted]);
  if (all.length === deleted.size) return moveOnDisk(join(dataset.root, from), join(dataset.root, to));
  const subdatasets = await subdatasetsUnder(dataset, [from]);
  const relink =
    depthOf(from) !== depthOf(to) && all.some(({ mode }) => mode === SYMLINK) && (await ensureAnnex(dataset));
  await mkdir(dirname(join(dataset.root, to)), { recursive: true });
  await uncancellable(async () => {
    await moveTracked(dataset, from, to);
    await renameSections(dataset, subdatasets, from, to);
    if (relink) await fixLinks(dataset, to);
  });
}

async function moveAcross(top: Dataset, from: Location, to: Location): Promise<void> {
  if (await holdsDataset(from))
    throw new LadingError(
      'holds-dataset',
      'A subdataset cannot move into another dataset. Clone it there, then remove it here.',
    );
  await copyIn(join(from.dataset.root, from.path), to.dataset, (copy) =>
    moveOnDisk(copy, join(to.dataset.root, to.path)),
  );
  await setAside(top, 'Moved to another dataset', [from]);
}

async function moveOne(top: Dataset, fromPath: string, toPath: string): Promise<void> {
  const from = await locateExisting(top, fromPath);
  if (isWithin(toPath, fromPath)) throw new LadingError('bad-path', `${fromPath} cannot move into itself.`);
  const to = await locateTarget(top, toPath);
  const target = join(to.dataset.root, to.path);
  // Where case does not matter, a file seems to be in the way of its own new spelling.
  const respelt =
    fromPath.toLowerCase() === toPath.toLowerCase() &&
    !(await namesIn(dirname(target))).some((name) => join(dirname(target), name) === target);
  if (entryAt(target) && !respelt) throw pathTaken(joinPath(to.prefix, to.path));
  if (from.dataset.root !== to.dataset.root) return moveAcross(top, from, to);
  await withWriteLock(from.dataset, () => moveWithin(from.dataset, from.path, to.path));
}

export function moveFiles(params: Parsed<'files.move'>): Promise<Result<'files.move'>> {
  const top = openDataset(params.dataset);
  const tally = new Tally();
  return withWriteLock(top, async () => {
    for (const move of params.moves) {
      await tally.attempt(move.from, async () => {
        const [from, to] = [cleanPath(move.from), cleanPath(move.to)];
        if (from !== to) await moveOne(top, from, to);
        tally[from === to ? 'skipped' : 'done']++;
      });
    }
    return tally.report();
  });
}
