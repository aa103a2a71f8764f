import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { joinPath } from '@shared/paths';
import { describeFiles, isAnnexed } from '../../annex/tracked-files';
import { readIndex } from '../../git/index-file';
import { logCommits } from '../../git/log';
import { modifiedFiles, overlookedFiles } from '../../git/ls-files';
import { entryIn, GITLINK, type GitEntry } from '../../git/objects';
import { sameEntry, type TreeChange } from '../../git/raw-diff';
import { stagedChanges } from '../../git/trees';
import { type Dataset, pathIn } from '../../model/dataset';
import { someNames } from '../../model/status/clean';
import { scanDataset } from '../../model/status/scan';
import { entryAt } from '../../system/files';
import { native } from '../../system/raw-bytes';
import { type Keeping, type Leaving, setAside } from './aside';
import { evictEdited } from './evict';
import { replaceableOnDisk, versionsOnDisk } from './same-bytes';
import { blockedAbove, filesBelow, isFileAt, pathTaken, putInPlace } from './work-tree';

// Whatever overwrites or removes a file of a work tree passes through here first.

/** A path, and what a step will put there; `null` if it removes the file, or if that is not known. */
export type Target = Pick<TreeChange, 'path' | 'after'>;

/** A path that holds something which no commit has, on disk or in the index. */
export interface Unsaved extends Leaving {
  saved: GitEntry | null;
  index: GitEntry | null;
}

const isBlob = (entry: GitEntry | null): entry is GitEntry => entry !== null && entry.mode !== GITLINK;

/** What the index and the last commit hold at each path. */
async function entriesAt(
  dataset: Dataset,
  targets: Target[],
): Promise<(Target & Pick<Unsaved, 'saved' | 'index'>)[]> {
  const [whole, changes] = await Promise.all([readIndex(dataset), stagedChanges(dataset)]);
  const wanted = new Set(targets.map(({ path }) => path));
  const indexed = new Map(
    whole.slice(0, whole.length).flatMap((entry) => (wanted.has(entry.path) ? [[entry.path, entry]] : [])),
  );
  const staged = new Map(changes.map((change) => [change.path, change]));
  const found = [];
  for (const { path, after } of targets) {
    const [index = null, change] = [indexed.get(path), staged.get(path)];
    // A path in conflict is in the index, but has no one version there.
    const inConflict = index && change && !change.after;
    const saved = inConflict ? await entryIn(dataset, 'HEAD', path) : change ? change.before : index;
    found.push({ path, after, saved, index: inConflict ? (saved ?? index) : index });
  }
  return found;
}

/** The targets whose bytes on disk, or whose staged version, are neither what is saved nor what is to come. */
export async function findUnsaved(dataset: Dataset, targets: Target[]): Promise<Unsaved[]> {
  if (targets.length === 0) return [];
  const places = await entriesAt(dataset, targets);
  const safe = new Set<string>();
  for (const side of ['saved', 'after'] as const) {
    const versions = places.flatMap((place) => (safe.has(place.path) ? [] : [place[side]])).filter(isBlob);
    for (const { path } of (await replaceableOnDisk(dataset, versions)).keys()) safe.add(path);
  }
  const staged = places.flatMap(({ index, saved, after }) =>
    isBlob(index) && !sameEntry(index, saved) && !sameEntry(index, after) ? [index] : [],
  );
  const [onlyStaged, alsoOnDisk] = [new Set(staged), await versionsOnDisk(dataset, staged)];
  return places.flatMap(({ path, saved, index }): Unsaved[] => {
    const [isFile, isStaged] = [isFileAt(dataset, path), index !== null && onlyStaged.has(index)];
    const stagedOnly = index !== null && isStaged && !alsoOnDisk.has(index);
    if (!stagedOnly && (!isFile || safe.has(path))) return [];
    return [
      {
        dataset,
        path,
        saved,
        index,
        stagedOnly,
        ...(isStaged && { staged: index }),
        ...(!isFile && { from: null }),
      },
    ];
  });
}

/** The targets, and the files that stand where one of them needs a folder or lie in a folder that has to give way. */
function withObstacles(dataset: Dataset, targets: Target[]): Target[] {
  const all = new Map(targets.map((target) => [target.path, target]));
  for (const { path, after } of targets) {
    const above = after && blockedAbove(dataset, path);
    const givesWay = !above && isBlob(after) && entryAt(join(dataset.root, path))?.isDirectory();
    for (const file of above ? [above] : givesWay ? filesBelow(join(dataset.root, path), `${path}/`) : []) {
      if (/\/\.git(\/|$)/.test(file)) throw pathTaken(path);
      if (!all.has(file)) all.set(file, { path: file, after: null });
    }
  }
  return [...all.values()];
}

/** An edited object must not come to stand for one of these versions. */
export async function evictEditedVersions(
  keeping: Keeping,
  dataset: Dataset,
  versions: (GitEntry | null)[],
): Promise<Set<string>> {
  const files = await describeFiles(dataset, versions.filter(isBlob), () => {});
  return evictEdited(dataset, files.filter(isAnnexed), { keeping });
}

/**
 * Readies paths that git is about to change: what is unsaved there goes to Discarded, and the saved version takes its
 * place. Returns the paths where that was so.
 */
export async function guardTargets(
  keeping: Keeping,
  dataset: Dataset,
  targets: Target[],
): Promise<Set<string>> {
  const unsaved = await findUnsaved(dataset, withObstacles(dataset, targets));
  await evictEditedVersions(keeping, dataset, [
    ...targets.map(({ after }) => after),
    ...unsaved.map(({ saved }) => saved),
  ]);
  await setAside(keeping, unsaved, { announce: true });
  const free = unsaved.filter(
    ({ path }) => !blockedAbove(dataset, path) && !entryAt(join(dataset.root, path)),
  );
  await putInPlace(
    dataset,
    free.map(({ path, index, saved }) => ({ path, before: index, after: saved })),
  );
  return new Set(unsaved.map(({ path }) => path));
}

/** As `guardTargets`, for a command of git that itself refuses to overwrite the changes that git's status shows. */
export async function guardUnseen(keeping: Keeping, dataset: Dataset, targets: Target[]): Promise<void> {
  if (targets.length === 0) return;
  const seen = new Set((await scanDataset(dataset)).map(({ path }) => path));
  await guardTargets(
    keeping,
    dataset,
    targets.filter(({ path }) => !seen.has(path)),
  );
}

/** The paths that applying or reverting these commits can write. */
export async function targetsOfCommits(dataset: Dataset, commits: string[]): Promise<Target[]> {
  const logged = await logCommits(dataset, {
    tips: commits,
    noWalk: true,
    ignoreMissing: true,
    fields: [],
    changes: 'first-parent',
  });
  return logged.flatMap(({ changes }) =>
    changes.map(({ path, before, after }) => ({ path, after: after ?? before })),
  );
}

/** Empties paths that the caller will fill itself. What is unsaved there goes to Discarded. Folders stay. */
export async function clearTargets(keeping: Keeping, dataset: Dataset, targets: Target[]): Promise<void> {
  await setAside(keeping, await findUnsaved(dataset, targets), { announce: true });
  for (const { path } of targets) if (isFileAt(dataset, path)) await rm(native(join(dataset.root, path)));
}

/** The paths at which the disk does not hold the version that was put there. */
export async function notArrived(dataset: Dataset, versions: (GitEntry | null)[]): Promise<string[]> {
  const blobs = versions.filter(isBlob);
  const held = await versionsOnDisk(dataset, blobs);
  const wrong = blobs.filter((version) => !held.has(version));
  if (wrong.length === 0) return [];
  // A sparse checkout leaves files out, and a filter, such as that of Git LFS, writes other bytes than the blob's.
  const [skipped, changes] = [new Set(await overlookedFiles(dataset)), await modifiedFiles(dataset)];
  return wrong
    .map(({ path }) => path)
    .filter((path) => changes.has(path) || (!entryAt(join(dataset.root, path)) && !skipped.has(path)));
}

export function notWritten({ top }: Keeping, dataset: Dataset, paths: string[]): LadingError {
  const names = someNames(paths.map((path) => joinPath(pathIn(top, dataset.root), path)));
  return new LadingError(
    'not-written',
    `${names} should have been written, but the disk holds something else. Look at it in Changes.`,
  );
}

export async function requireArrived(
  keeping: Keeping,
  dataset: Dataset,
  versions: (GitEntry | null)[],
): Promise<void> {
  const wrong = await notArrived(dataset, versions);
  if (wrong.length > 0) throw notWritten(keeping, dataset, wrong);
}
