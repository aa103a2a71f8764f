import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { adjustmentOf, unlocksFiles, withAnnexedAs } from '../../annex/adjusted';
import { switchFiles } from '../../git/checkout';
import { requireOwnBranch } from '../../git/linked-work-trees';
import { GITLINK, SYMLINK } from '../../git/objects';
import type { TreeChange } from '../../git/raw-diff';
import { sameEntry } from '../../git/raw-diff';
import { readHead, resolveCommit } from '../../git/refs';
import { diffTrees, editTree } from '../../git/trees';
import { requireFinished, unfinishedError } from '../../git/unfinished';
import { editIndex, refreshIndex } from '../../git/update-index';
import { updateRefs } from '../../git/update-ref';
import type { Dataset } from '../../model/dataset';
import { someNames } from '../../model/status/clean';
import { scanDataset } from '../../model/status/scan';
import { installedAt } from '../../model/subdatasets';
import { uncancellable } from '../../runtime/task';
import { entryAt } from '../../system/files';
import type { Keeping } from './aside';
import { guardTargets, requireArrived } from './guard';
import { versionsOnDisk } from './same-bytes';
import { blockedAbove, filesBelow, fillUnlocked, requireOpenFolders } from './work-tree';

export interface Checkout {
  dataset: Dataset;
  from: string | null;
  to: string;
  changes: TreeChange[];
  /** Already on disk as they should be, perhaps from an attempt that was cut short. */
  arrived: TreeChange[];
}

async function hasArrived(dataset: Dataset, { path, after }: TreeChange): Promise<boolean> {
  const file = join(dataset.root, path);
  const entry = blockedAbove(dataset, path) ? undefined : entryAt(file);
  if (!after || !entry) return !after && (!entry || entry.isDirectory());
  if (after.mode === GITLINK || entry.isDirectory() || entry.isSymbolicLink() !== (after.mode === SYMLINK))
    return false;
  return (await versionsOnDisk(dataset, [after])).size > 0;
}

/** What git would overwrite to make room for a new entry. It does so without asking if that is ignored or a subdataset. */
function obstacleTo(dataset: Dataset, { path, after }: TreeChange, leaving: Set<string>): string | undefined {
  const above = blockedAbove(dataset, path);
  if (above) return leaving.has(above) ? undefined : above;
  const entry = entryAt(join(dataset.root, path));
  if (!entry?.isDirectory()) return entry && path;
  if (after?.mode === GITLINK && installedAt(dataset, path)) return undefined;
  for (const file of filesBelow(join(dataset.root, path), `${path}/`)) if (!leaving.has(file)) return path;
  return undefined;
}

/** Works out the move of the files from HEAD to a commit, and refuses it if anything unsaved is in the way. */
export async function planCheckout(dataset: Dataset, to: string): Promise<Checkout> {
  requireFinished(dataset);
  const from = await resolveCommit(dataset, 'HEAD');
  const changes = await diffTrees(dataset, from, to);
  const unsaved = new Map(
    (await scanDataset(dataset, changes.length > 0 ? [''] : [])).map((change) => [change.path, change]),
  );
  if ([...unsaved.values()].some(({ conflict }) => conflict)) throw unfinishedError(dataset, 'conflicts');
  // A subdataset that only moves to another commit keeps its folder.
  const written = changes.filter(({ before, after }) => before?.mode !== GITLINK || after?.mode !== GITLINK);
  requireOpenFolders(
    dataset,
    written.map(({ path }) => path),
  );
  const leaving = new Set(changes.filter(({ after }) => !after).map(({ path }) => path));
  const arrived: TreeChange[] = [];
  const obstacles = new Set<string>();
  for (const change of changes) {
    const { path, before, after } = change;
    const own = unsaved.get(path);
    const asRecord = (after ?? before)?.mode === GITLINK && (!before || before.mode === GITLINK);
    const isNew = after && (!before || (before.mode === GITLINK && !asRecord));
    const obstacle = (own && !asRecord && path) || (isNew && obstacleTo(dataset, change, leaving));
    if (asRecord && !obstacle && own && !sameEntry(own.index, before)) arrived.push(change);
    if (obstacle === path && (await hasArrived(dataset, change))) arrived.push(change);
    else if (obstacle) obstacles.add(obstacle);
  }
  if (obstacles.size === 0) return { dataset, from, to, changes, arrived };
  throw new LadingError(
    'unsaved-changes',
    `This would overwrite what is unsaved in ${someNames([...obstacles])}, so nothing was changed. Save, discard or move that first.`,
  );
}

/** Moves the files, then lets `moveRefs` make HEAD follow. Other unsaved changes stay as they are. */
export function checkOut(
  keeping: Keeping,
  { dataset, from, to, changes, arrived }: Checkout,
  moveRefs: () => Promise<unknown>,
): Promise<void> {
  return uncancellable(async () => {
    if (changes.length > 0) {
      const kept = await guardTargets(keeping, dataset, changes);
      await editIndex(
        dataset,
        arrived.filter(({ path }) => !kept.has(path)),
      );
      await refreshIndex(dataset);
      await switchFiles(dataset, from, to);
    }
    await moveRefs();
    const versions = changes.map(({ after }) => after);
    await fillUnlocked(dataset, versions);
    await requireArrived(keeping, dataset, versions);
  });
}

/** The commit that shows `commit` in the way that the present branch is adjusted; `commit` itself if it is not. */
export async function adjustedFor(dataset: Dataset, commit: string): Promise<string> {
  const { branch, adjusted } = await readHead(dataset);
  if (!adjusted) return commit;
  const basis = (await resolveCommit(dataset, `refs/basis/${adjusted}`)) ?? `refs/heads/${branch}`;
  const changes = await diffTrees(dataset, basis, commit);
  const shown = unlocksFiles(adjusted) ? await withAnnexedAs(dataset, changes, 'unlocked') : changes;
  return adjustmentOf(dataset, commit, await editTree(dataset, 'HEAD', shown));
}

/** Moves the present branch, adjusted or not, and the files to `commit`. */
export async function advanceBranch(
  keeping: Keeping,
  dataset: Dataset,
  commit: string,
  reason: string,
): Promise<TreeChange[]> {
  const { branch, adjusted } = await readHead(dataset);
  await requireOwnBranch(dataset);
  const plan = await planCheckout(dataset, await adjustedFor(dataset, commit));
  const underneath = adjusted ? { [`refs/heads/${branch}`]: commit, [`refs/basis/${adjusted}`]: commit } : {};
  await checkOut(keeping, plan, () => updateRefs(dataset, { HEAD: plan.to, ...underneath }, { reason }));
  return plan.changes;
}
