import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { joinPath } from '@shared/paths';
import { GITLINK, indexEntries, objectSizes } from '../../git/objects';
import type { TreeChange } from '../../git/raw-diff';
import { writeBlobs } from '../../git/trees';
import { editIndex } from '../../git/update-index';
import { type Dataset, openDataset } from '../../model/dataset';
import type { Location } from '../../model/locate';
import { locateEntry } from '../../model/status/select';
import { withWriteLock } from '../../model/write-lock';
import {
  type AsideItem,
  asideFolder,
  keepingIn,
  requireManifest,
  stagedFile,
} from '../../operations/checkout/aside';
import { clearTargets } from '../../operations/checkout/guard';
import {
  blockedAbove,
  filesBelow,
  moveOnDisk,
  pathTaken,
  pruneEmptyFolders,
  requireOpenFolders,
} from '../../operations/checkout/work-tree';
import { Tally } from '../../runtime/tally';
import { entryAt, removeTree } from '../../system/files';

interface Returning extends AsideItem {
  at: Location;
  file: string;
}

/** git prunes a blob that nothing names. One that only the index had is stored again, and any other is left unstaged. */
async function withBlobs(
  dataset: Dataset,
  staging: (TreeChange & { file: string })[],
): Promise<TreeChange[]> {
  const copies = staging.map(({ file }) => stagedFile(file)).filter((file) => entryAt(file));
  await writeBlobs(dataset, await Promise.all(copies.map((file) => readFile(file))));
  const blobs = staging.flatMap(({ after }) => (after && after.mode !== GITLINK ? [after.id] : []));
  const sizes = await objectSizes(dataset, blobs);
  const lost = new Set(blobs.filter((_, at) => Number.isNaN(sizes[at])));
  return staging.filter(({ after }) => !after || !lost.has(after.id));
}

async function bringBack(top: Dataset, dataset: Dataset, items: Returning[], tally: Tally): Promise<void> {
  const tracked = new Map((await indexEntries(dataset)).map((entry) => [entry.path, entry]));
  // What was written there since the discard is no less the user's work.
  const targets = items.map(({ at }) => ({ path: at.path, after: null }));
  await clearTargets(keepingIn(top, 'Replaced by an undo', tally), dataset, targets);
  await pruneEmptyFolders(
    dataset,
    items.map(({ at }) => at.path),
  );
  const staging: (TreeChange & { file: string })[] = [];
  for (const { at, file, kept, staged, path } of items) {
    await tally.attempt(path, async () => {
      const target = join(dataset.root, at.path);
      if (kept) {
        const above = blockedAbove(dataset, at.path);
        if (above) throw pathTaken(joinPath(at.prefix, above));
        if (entryAt(target) && !filesBelow(target).next().done) throw pathTaken(path);
        await removeTree(target);
        await moveOnDisk(file, target);
      }
      if (staged !== undefined)
        staging.push({
          file,
          path: at.path,
          before: tracked.get(at.path) ?? null,
          after: staged && { ...staged, path: at.path },
        });
      tally.done++;
    });
  }
  await editIndex(dataset, await withBlobs(dataset, staging));
}

export function undoDiscard(params: Parsed<'changes.undo'>): Promise<Result<'changes.undo'>> {
  const top = openDataset(params.dataset);
  const tally = new Tally();
  const folder = asideFolder(top, params.id);
  return withWriteLock(top, async () => {
    const groups = new Map<string, Returning[]>();
    for (const [number, item] of (await requireManifest(top, params.id)).items.entries()) {
      const file = join(folder, String(number));
      // An earlier undo brought it back, or the discard was cut short before it.
      if (item.kept && !entryAt(file)) continue;
      const at = await tally.attempt(item.path, async () => {
        const place = await locateEntry(top, item.path);
        requireOpenFolders(place.dataset, [place.path]);
        return place;
      });
      if (!at) continue;
      const group = groups.get(at.dataset.root) ?? [];
      groups.set(at.dataset.root, group);
      group.push({ ...item, at, file });
    }
    for (const [root, items] of groups)
      await withWriteLock({ root }, () => bringBack(top, openDataset(root), items, tally));
    if (tally.failures.length === 0) await removeTree(folder);
    return tally.report();
  });
}
