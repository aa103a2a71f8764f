import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { cleanPath, isWithin, joinPath } from '@shared/paths';
import { fixLinks } from '../../annex/files';
import { ensureAnnex } from '../../annex/init';
import { conflictedFiles } from '../../git/ls-files';
import { indexEntries, SYMLINK } from '../../git/objects';
import { unstagePaths } from '../../git/update-index';
import { moveTracked } from '../../git/work-tree';
import { type Dataset, openDataset } from '../../model/dataset';
import type { Location } from '../../model/locate';
import { subdatasetsUnder } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { type Keeping, keepingIn, setAside } from '../../operations/checkout/aside';
import { clearTargets } from '../../operations/checkout/guard';
import { locateTarget } from '../../operations/checkout/locate-target';
import { moveOnDisk, pathTaken } from '../../operations/checkout/work-tree';
import { followMove } from '../../operations/commit/register';
import { Tally } from '../../runtime/tally';
import { uncancellable } from '../../runtime/task';
import { entryAt, namesIn } from '../../system/files';
import { native } from '../../system/raw-bytes';
import { copyIn } from './copy-in';
import { holdsDataset, locateExisting } from './delete';

const depthOf = (path: string): number => path.split('/').length;

async function moveWithin(keeping: Keeping, dataset: Dataset, from: string, to: string): Promise<void> {
  const conflict = (await conflictedFiles(dataset, [from]))[0];
  if (conflict)
    throw new LadingError('conflict', `${conflict} is in conflict. Settle that in Changes first.`);
  const all = await indexEntries(dataset, [from]);
  // git refuses to move a folder from which a file that it knows has been deleted.
  const deleted = new Set(
    all.filter(({ path }) => !entryAt(join(dataset.root, path))).map(({ path }) => path),
  );
  // The index may be the only place that has what those files held, and what the new names did.
  const replaced = (await indexEntries(dataset, [to]))
    .map(({ path }) => path)
    .filter((path) => !entryAt(join(dataset.root, path)));
  await clearTargets(
    keeping,
    dataset,
    [...deleted, ...replaced].map((path) => ({ path, after: null })),
  );
  await unstagePaths(dataset, [...deleted]);
  if (all.length === deleted.size) return moveOnDisk(join(dataset.root, from), join(dataset.root, to));
  const subdatasets = await subdatasetsUnder(dataset, [from]);
  const relink =
    depthOf(from) !== depthOf(to) && all.some(({ mode }) => mode === SYMLINK) && (await ensureAnnex(dataset));
  await mkdir(native(dirname(join(dataset.root, to))), { recursive: true });
  await uncancellable(async () => {
    await moveTracked(dataset, from, to);
    for (const { path } of subdatasets) await followMove(dataset, path, to + path.slice(from.length));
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
  await setAside(keepingIn(top, 'Moved to another dataset'), [from]);
}

async function moveOne(top: Dataset, fromPath: string, toPath: string, tally: Tally): Promise<void> {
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
  await withWriteLock(from.dataset, () =>
    moveWithin(keepingIn(top, 'Replaced by a move', tally), from.dataset, from.path, to.path),
  );
}

export function moveFiles(params: Parsed<'files.move'>): Promise<Result<'files.move'>> {
  const top = openDataset(params.dataset);
  const tally = new Tally();
  return withWriteLock(top, async () => {
    for (const move of params.moves) {
      await tally.attempt(move.from, async () => {
        const [from, to] = [cleanPath(move.from), cleanPath(move.to)];
        if (from !== to) await moveOne(top, from, to, tally);
        tally[from === to ? 'skipped' : 'done']++;
      });
    }
    return tally.report();
  });
}
