import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { joinPath } from '@shared/paths';
import { linkedKey } from '../../annex/links';
import { objectPath } from '../../annex/objects';
import { hasTextAfterPointer, pointerIn } from '../../annex/pointer-file';
import { describeFiles, isAnnexed } from '../../annex/tracked-files';
import { conflictSides } from '../../git/ls-files';
import { entryIn, GITLINK } from '../../git/objects';
import { sameEntry } from '../../git/raw-diff';
import { unfinishedError, unfinishedIn } from '../../git/unfinished';
import { otherHolders } from '../../model/copies/locations';
import { type Dataset, openDataset } from '../../model/dataset';
import { someNames } from '../../model/status/clean';
import type { Change } from '../../model/status/scan';
import { type Chosen, overlookedIn, selectChanges } from '../../model/status/select';
import { installedAt } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { Tally } from '../../runtime/tally';
import { entryAt } from '../../system/files';
import { type Keeping, keepingIn, type Leaving, setAside } from '../checkout/aside';
import { editedObject } from '../checkout/evict';
import { findUnsaved, notArrived, notWritten } from '../checkout/guard';
import { versionsOnDisk } from '../checkout/same-bytes';
import {
  blockedAbove,
  closedFolderAbove,
  isFileAt,
  pathTaken,
  pruneEmptyFolders,
  putInPlace,
} from '../checkout/work-tree';
import { getEditedAgain, leftAlone, noKnownCopy } from '../get/get-again';

/** A subdataset holds history of its own, which a discard must not touch. */
function discardable({ dataset, prefix, changes }: Chosen, tally: Tally): Change[] {
  const operation = unfinishedIn(dataset);
  // What git has staged for its step is part of that step, and would silently be missing from it.
  const isPart = ({ conflict, head, index }: Change): boolean =>
    operation === 'merge' || conflict || !sameEntry(head, index);
  if (operation && operation !== 'bisect' && changes.some(isPart)) {
    tally.fail(prefix, unfinishedError(dataset, operation));
    return [];
  }
  const stays = ({ subdataset, path }: Change): boolean => subdataset && installedAt(dataset, path) !== null;
  const staying = changes.filter(stays);
  for (const { path } of staying) {
    tally.skipped++;
    tally.note(
      `The subdataset ${joinPath(prefix, path)} stays where it is: discarding does not undo its saved history.`,
    );
  }
  // A subdataset that was added or renamed needs its entry, and its old name must not come back without one.
  const keepsEntries = staying.some(({ head, index }) => !head && index);
  const isEntry = ({ path, subdataset }: Change): boolean => subdataset || path === '.gitmodules';
  return changes.filter((change) => !stays(change) && !(keepsEntries && isEntry(change)));
}

/** git's status gives no saved version for a conflict, such as one that `git stash pop` left. */
async function withSavedVersion(dataset: Dataset, change: Change): Promise<Change> {
  if (!change.conflict) return change;
  const [head, { applied }] = await Promise.all([
    entryIn(dataset, 'HEAD', change.path),
    conflictSides(dataset, change.path),
  ]);
  return { ...change, head, index: head ?? applied };
}

/** Files that were named one by one, and hold an edit that git's status does not show. */
async function unseenEdits({ dataset, paths, changes }: Chosen): Promise<Change[]> {
  const seen = new Set(changes.map(({ path }) => path));
  const named = [...paths].filter(
    (path) => !seen.has(path) && entryAt(join(dataset.root, path))?.isDirectory() === false,
  );
  const unsaved = await findUnsaved(
    dataset,
    named.map((path) => ({ path, after: null })),
  );
  const edited = new Map(unsaved.map(({ path, saved, index }) => [path, { head: saved, index }]));
  for (const path of named) {
    const key = linkedKey(join(dataset.root, path));
    if (!key || edited.has(path) || !(await editedObject(dataset, key))) continue;
    const head = await entryIn(dataset, 'HEAD', path);
    edited.set(path, { head, index: head });
  }
  const plain = { state: 'modified', subdataset: false, unstaged: true, conflict: false } as const;
  return [...edited].flatMap(([path, entries]) => (entries.head ? [{ ...plain, path, ...entries }] : []));
}

/** A file that git was told to overlook is not among the changes that the user chose from, so its edit stays. */
async function noteHiddenEdits(chosen: Chosen, tally: Tally): Promise<void> {
  const { dataset, prefix, paths, changes } = chosen;
  const listed = new Set(changes.map(({ path }) => path));
  const hidden = (await overlookedIn(chosen)).filter((path) => !paths.has(path) && !listed.has(path));
  const edited = await findUnsaved(
    dataset,
    hidden.map((path) => ({ path, after: null })),
  );
  if (edited.length === 0) return;
  tally.skipped += edited.length;
  tally.note(
    `The edits to ${someNames(edited.map(({ path }) => joinPath(prefix, path)))} stay, since git has them marked assume-unchanged or skip-worktree. To discard one, restore its last version in History.`,
  );
}

/** Where an edit went into the annex's object, the saved version has to be got again. Without it, the edit stays. */
async function restorable(
  keeping: Keeping,
  { dataset, prefix }: Chosen,
  changes: Change[],
): Promise<Change[]> {
  const heads = changes.flatMap(({ head }) => (head && head.mode !== GITLINK ? [head] : []));
  const files = (await describeFiles(dataset, heads, () => {})).filter(isAnnexed);
  const errors = await getEditedAgain(dataset, files, { keeping });
  const absent = files.filter(
    ({ path, key }) => holdsBytes(join(dataset.root, path)) && !objectPath(dataset, key),
  );
  for (const [key, holders] of absent.length > 0
    ? await otherHolders(
        dataset,
        absent.map(({ key }) => key),
      )
    : [])
    if (holders.length === 0) errors.set(key, noKnownCopy());
  const stuck = files.filter(({ path, key }) => errors.has(key) && entryAt(join(dataset.root, path)));
  for (const { path, key } of stuck)
    keeping.tally.fail(joinPath(prefix, path), leftAlone(errors.get(key) ?? noKnownCopy()));
  const staying = new Set(stuck.map(({ path }) => path));
  return changes.filter(({ path }) => !staying.has(path));
}

/** Whether a file has bytes of its own, and is not a pointer. Text after a pointer is no version that could stay. */
function holdsBytes(file: string): boolean {
  const entry = entryAt(file);
  return entry?.isFile() === true && !pointerIn(file, entry.size) && !hasTextAfterPointer(file);
}

async function planDiscard(keeping: Keeping, chosen: Chosen): Promise<Change[]> {
  await noteHiddenEdits(chosen, keeping.tally);
  const changes = [...discardable(chosen, keeping.tally), ...(await unseenEdits(chosen))];
  if (changes.length === 0) return [];
  const known: Change[] = [];
  for (const change of changes) {
    const closed = closedFolderAbove(chosen.dataset, change.path);
    if (closed) keeping.tally.fail(joinPath(chosen.prefix, change.path), closed);
    else known.push(await withSavedVersion(chosen.dataset, change));
  }
  return withWriteLock(chosen.dataset, () => restorable(keeping, chosen, known));
}

/** All of a change is kept, even a deletion, so that an undo gives back the very same state. */
async function leavingOf(dataset: Dataset, changes: Change[]): Promise<Leaving[]> {
  const staged = changes.flatMap(({ head, index, unstaged, conflict }) =>
    index && index.mode !== GITLINK && unstaged && !conflict && !sameEntry(head, index) ? [index] : [],
  );
  const [onlyStaged, alsoOnDisk] = [new Set(staged), await versionsOnDisk(dataset, staged)];
  return changes.map(({ path, index, state, conflict }) => ({
    dataset,
    path,
    staged: conflict ? undefined : index,
    stagedOnly: index !== null && onlyStaged.has(index) && !alsoOnDisk.has(index),
    // A file that was taken out of the index and is ignored counts as deleted, though it is there.
    ...(state === 'deleted' && !isFileAt(dataset, path) && { from: null }),
  }));
}

async function putBack(keeping: Keeping, { dataset, prefix }: Chosen, changes: Change[]): Promise<void> {
  const { tally } = keeping;
  await pruneEmptyFolders(
    dataset,
    changes.map(({ path }) => path),
  );
  const free = changes.filter(({ path, head }) => {
    const obstacle = head && (blockedAbove(dataset, path) ?? (entryAt(join(dataset.root, path)) && path));
    if (obstacle) tally.fail(joinPath(prefix, path), pathTaken(joinPath(prefix, obstacle)));
    return !obstacle;
  });
  await putInPlace(
    dataset,
    free.map(({ path, head, index }) => ({ path, before: index, after: head })),
  );
  const wrong = await notArrived(
    dataset,
    free.map(({ head }) => head),
  );
  for (const path of wrong) tally.fail(joinPath(prefix, path), notWritten(keeping, dataset, [path]));
  tally.done += free.length - wrong.length;
}

export function discardChanges(params: Parsed<'changes.discard'>): Promise<Result<'changes.discard'>> {
  const top = openDataset(params.dataset);
  const tally = new Tally();
  const keeping = keepingIn(top, 'Discarded', tally);
  return withWriteLock(top, async () => {
    const plans = new Map<Chosen, Change[]>();
    const leaving: Leaving[][] = [];
    for (const chosen of await selectChanges(top, params, tally))
      await tally.attempt(chosen.prefix, async () => {
        const changes = await planDiscard(keeping, chosen);
        leaving.push(await leavingOf(chosen.dataset, changes));
        if (changes.length > 0) plans.set(chosen, changes);
      });
    await setAside(keeping, leaving.flat());
    for (const [chosen, changes] of plans)
      await tally.attempt(chosen.prefix, () =>
        withWriteLock(chosen.dataset, () => putBack(keeping, chosen, changes)),
      );
    return tally.report();
  });
}
