import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { LadingError, notUtf8 } from '@shared/errors';
import { baseName, covers, isWithin, joinPath } from '@shared/paths';
import { untrackedFolders } from '../../git/ls-files';
import { entryIn, GITLINK, type GitEntry } from '../../git/objects';
import { recordableCommit } from '../../git/refs';
import { requireFinished } from '../../git/unfinished';
import { editIndex, unstagePaths } from '../../git/update-index';
import { type Dataset, datasetId } from '../../model/dataset';
import { installationAt } from '../../model/hierarchy';
import type { Change } from '../../model/status/scan';
import type { Chosen } from '../../model/status/select';
import {
  gitlinksOf,
  installedAt,
  moduleSections,
  type Subdataset,
  subdatasetsOf,
} from '../../model/subdatasets';
import type { Tally } from '../../runtime/tally';
import { entryAt, namesNow, readTextIfPresent } from '../../system/files';
import { hasRawBytes } from '../../system/raw-bytes';
import {
  describeSubdataset,
  followMove,
  stageGitlink,
  stageSubdataset,
  unregisterSubdatasets,
} from '../commit/register';

const recordOf = ({ index, head }: Change): GitEntry | null => index ?? head;

/**
 * `git mv` into the folder of a subdataset that is not installed puts the file in the subdataset's place in the index.
 * This puts the subdataset back, refuses those files, and returns the other changes.
 */
export async function withoutStrayFiles(
  { dataset, prefix, changes }: Chosen,
  tally: Tally,
): Promise<Change[]> {
  const added = changes.filter(({ head, index, subdataset }) => index && !head && !subdataset);
  if (added.length === 0) return changes;
  let rest = changes;
  for (const { path: folder } of (await moduleSections(dataset)).values()) {
    const strays = added.filter(({ path }) => folder && path !== folder && isWithin(path, folder));
    const record = folder && strays.length > 0 ? await entryIn(dataset, 'HEAD', folder) : null;
    if (record?.mode !== GITLINK) continue;
    await editIndex(dataset, [{ path: record.path, before: null, after: record }]);
    const message = `Not saved: it lies in the folder of the subdataset ${joinPath(prefix, record.path)}, which is not installed. Move it out, install the subdataset, and move it in again.`;
    for (const { path } of strays)
      tally.fail(joinPath(prefix, path), new LadingError('not-installed', message));
    rest = rest.filter(({ path }) => !isWithin(path, record.path));
  }
  return rest;
}

function* emptyFoldersIn(root: string, folder: string): Generator<string> {
  const names = namesNow(join(root, folder));
  if (names.length === 0) yield folder;
  for (const name of names.includes('.git') ? [] : names)
    if (entryAt(join(root, folder, name))?.isDirectory()) yield* emptyFoldersIn(root, joinPath(folder, name));
}

/** One that is not installed is an empty folder, which git does not list. It is known again by its name alone. */
async function followEmptyFolders(dataset: Dataset, gone: GitEntry[]): Promise<Map<string, string>> {
  const moves = new Map<string, string>();
  if (gone.length === 0) return moves;
  const empty = (await untrackedFolders(dataset)).flatMap((folder) => [
    ...emptyFoldersIn(dataset.root, folder),
  ]);
  const namesakes = (paths: string[], of: string): string[] =>
    paths.filter((path) => baseName(path) === baseName(of));
  const gonePaths = gone.map(({ path }) => path);
  for (const record of gone) {
    const [path, ...more] = namesakes(empty, record.path);
    if (!path || more.length > 0 || namesakes(gonePaths, record.path).length > 1) continue;
    await editIndex(dataset, [{ path, before: null, after: { ...record, path } }]);
    moves.set(record.path, path);
  }
  return moves;
}

/** Where each subdataset went that was moved with a file manager, by its old path. */
async function findMoves(dataset: Dataset, gone: GitEntry[], fresh: string[]): Promise<Map<string, string>> {
  const moves = new Map<string, string>();
  const sections = gone.length > 0 ? [...(await moduleSections(dataset)).values()] : [];
  const sectionAt = new Map(sections.map((section) => [section.path, section]));
  const described = gone.filter(({ path }) => sectionAt.has(path));
  for (const path of described.length > 0 ? fresh : []) {
    const child = installedAt(dataset, path);
    if (!child || sectionAt.has(path)) continue;
    const [id, commit] = await Promise.all([datasetId(child), recordableCommit(child)]);
    const former = described.find(
      (old) => !moves.has(old.path) && (old.id === commit || sectionAt.get(old.path)?.['datalad-id'] === id),
    );
    if (former) moves.set(former.path, path);
  }
  const vanished = described.filter(({ path }) => !moves.has(path) && !entryAt(join(dataset.root, path)));
  return new Map([...moves, ...(await followEmptyFolders(dataset, vanished))]);
}

/** A copy of a subdataset whose `.git` only points to its history would commit into the original. */
function requireOwnHistory(parent: Dataset, child: Dataset, others: Iterable<string>): void {
  if (entryAt(join(child.root, '.git'))?.isDirectory()) return;
  for (const path of others) {
    const other = installedAt(parent, path);
    if (other && other.root !== child.root && realpathSync(other.gitDir) === realpathSync(child.gitDir))
      throw new LadingError(
        'bad-path',
        `Not saved: it is a copy of the subdataset ${path} that still uses that one's .git folder. Delete the copy, and clone ${path} to this place instead.`,
      );
  }
}

/** False where another dataset has taken the place of the one that `.gitmodules` describes. */
async function isDescribed(child: Dataset | null, subdataset: Subdataset | undefined): Promise<boolean> {
  const { path, 'datalad-id': id } = subdataset?.settings ?? {};
  if (!path || !id || !child) return path !== undefined;
  const config = await readTextIfPresent(join(child.root, '.datalad', 'config'));
  return config === null || config.includes(id);
}

/** Those within the save that an earlier commit recorded without an entry in `.gitmodules`, which git rejects. */
async function undescribed({ dataset, paths, changes }: Chosen): Promise<string[]> {
  if (paths.size === 0 || changes.some(({ path }) => path === '.gitmodules')) return [];
  if ((await gitlinksOf(dataset)).length === 0) return [];
  return [...(await subdatasetsOf(dataset)).values()]
    .filter(({ path, settings }) => !settings.path && covers(paths, path))
    .map(({ path }) => path);
}

function lostHistory(path: string): LadingError {
  if (hasRawBytes(path)) return notUtf8(path);
  return new LadingError(
    'not-a-dataset',
    `Not saved: the .git of ${path} leads to no repository. If the folder was moved by hand, move it back, and then move it with git mv.`,
  );
}

/** Stages where subdatasets stand, registering new ones and forgetting deleted ones. Returns the paths to commit. */
export async function stageSubdatasets(chosen: Chosen, below: string[], tally: Tally): Promise<string[]> {
  const { dataset, prefix, changes } = chosen;
  const present = changes.filter(({ subdataset, state }) => subdataset && state !== 'deleted');
  const fresh = present.filter(({ head }) => head?.mode !== GITLINK).map(({ path }) => path);
  const damaged = fresh.filter((path) => installationAt(dataset, path).state === 'unreadable');
  for (const path of damaged) tally.fail(joinPath(prefix, path), lostHistory(joinPath(prefix, path)));
  const gone = changes.flatMap((change) => {
    const record = recordOf(change);
    // A damaged one may be this one, moved.
    const isGone = change.subdataset ? change.state === 'deleted' && damaged.length === 0 : true;
    return record?.mode === GITLINK && isGone ? [record] : [];
  });
  const gonePaths = gone.map(({ path }) => path);
  const moves = await findMoves(dataset, gone, fresh);
  for (const [from, to] of moves) await followMove(dataset, from, to);
  const removed = gone.length > 0 ? await unregisterSubdatasets(dataset, gonePaths) : [];
  for (const path of removed)
    tally.note(
      `${joinPath(prefix, path)} is no longer a subdataset, since its folder is gone or was replaced.`,
    );
  await unstagePaths(dataset, gonePaths);
  const staged = [
    ...gonePaths,
    ...moves.values(),
    ...(gone.length + fresh.length > 0 ? ['.gitmodules'] : []),
  ];
  const paths = new Set([...present.map(({ path }) => path), ...below, ...(await undescribed(chosen))]);
  const isRefused = (path: string): boolean =>
    tally.failures.some(
      (failure) => failure.code === 'unfinished-operation' && failure.path === joinPath(prefix, path),
    );
  const known = paths.size > 0 ? await subdatasetsOf(dataset) : new Map<string, Subdataset>();
  for (const path of [...paths].filter((one) => !damaged.includes(one) && !isRefused(one))) {
    await tally.attempt(joinPath(prefix, path), async () => {
      const [child, recorded] = [installedAt(dataset, path), known.get(path)];
      // The commit that it is on may be gone once git has finished.
      if (child) requireFinished(child, 'merge');
      if (child && fresh.includes(path)) requireOwnHistory(dataset, child, known.keys());
      // git mv leaves the name and the address that the subdataset had.
      if (recorded && fresh.includes(path) && recorded.settings.url === `./${recorded.name}`)
        await followMove(dataset, recorded.name, path);
      if (!(await isDescribed(child, recorded))) {
        await (child ? stageSubdataset(dataset, child) : describeSubdataset(dataset, path, null));
        staged.push('.gitmodules');
      } else if (child) await stageGitlink(dataset, child);
      staged.push(path);
    });
  }
  return staged;
}
