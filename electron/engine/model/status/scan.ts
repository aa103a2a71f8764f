import { join } from 'node:path';
import type { ChangeState } from '@shared/contract/common';
import { covers, isWithin } from '@shared/paths';
import { describeListed } from '../../annex/tracked-files';
import { GITLINK, type GitEntry, SYMLINK } from '../../git/objects';
import { sameEntry } from '../../git/raw-diff';
import { readHead, recordableCommit } from '../../git/refs';
import type { StatusEntry } from '../../git/status';
import { gitStatus } from '../../git/status';
import type { Dataset } from '../dataset';
import { installedAt } from '../subdatasets';
import { repositoriesHolding } from './inner-repositories';
import { holdsKey } from './same-content';

/** One unsaved path of one dataset. */
export interface Change {
  path: string;
  state: ChangeState;
  subdataset: boolean;
  /** The work tree differs from the index. */
  unstaged: boolean;
  conflict: boolean;
  /** A folder that git could not look into. */
  unreadable?: boolean;
  head: GitEntry | null;
  index: GitEntry | null;
}

const FEW_PATHS = 50;

export const isRegular = (entry: GitEntry | null): entry is GitEntry =>
  entry !== null && entry.mode !== SYMLINK && entry.mode !== GITLINK;

/** Files that someone else staged stay as staged, but an unlock is undone, and a link may have been moved by hand. */
export function needsAdding({ state, unstaged, head, index }: Change): boolean {
  return state !== 'deleted' && (unstaged || head?.mode === SYMLINK || index?.mode === SYMLINK);
}

function changeOf(entry: StatusEntry): Change {
  const { path } = entry;
  const plain = { path, subdataset: false, unstaged: true, conflict: false, head: null, index: null };
  switch (entry.kind) {
    case 'untracked':
      return { ...plain, state: 'untracked', subdataset: entry.repository };
    // It may hold anything, so the dataset must not pass for saved.
    case 'unreadable-folder':
      return { ...plain, state: 'untracked', unreadable: true };
    case 'conflict':
      return { ...plain, state: 'modified', subdataset: entry.subdataset, conflict: true };
    case 'changed': {
      const { staged, unstaged, head, index, diskMode } = entry;
      return {
        ...plain,
        state: staged === 'D' || unstaged === 'D' ? 'deleted' : head ? 'modified' : 'added',
        subdataset: diskMode === null ? entry.subdataset : diskMode === GITLINK,
        unstaged: unstaged !== '.',
        head,
        index,
      };
    }
  }
}

/** The index entry of a path that git takes for changed by its bytes or its commit alone. */
const doubtfulEntry = (entry: StatusEntry): GitEntry[] =>
  entry.kind === 'changed' && entry.unstaged === 'M' && entry.index?.mode === entry.diskMode
    ? [entry.index]
    : [];

/** Without filters git takes a touched unlocked file for changed, and it does not know adjusted branches. */
async function falseAlarms(dataset: Dataset, doubtful: GitEntry[]): Promise<Set<string>> {
  const unchanged = new Set<string>();
  for (const { path, key } of await describeListed(dataset, doubtful.filter(isRegular)))
    if (key && (await holdsKey(dataset, join(dataset.root, path), key))) unchanged.add(path);
  for (const { path, mode, id } of doubtful) {
    const child = mode === GITLINK ? installedAt(dataset, path) : null;
    if (child && (await readHead(child)).adjusted && (await recordableCommit(child)) === id)
      unchanged.add(path);
  }
  return unchanged;
}

/** Makes the files that git wrongly takes for this dataset's own one change of their subdataset. */
async function foldIntoSubdatasets(dataset: Dataset, changes: Map<string, Change>): Promise<void> {
  const added = [...changes.values()].filter(({ head }) => !head).map(({ path }) => path);
  for (const folder of await repositoriesHolding(dataset, added)) {
    const head = changes.get(folder)?.head ?? null;
    for (const path of changes.keys()) if (isWithin(path, folder)) changes.delete(path);
    const untracked = changeOf({ kind: 'untracked', path: folder, repository: true });
    changes.set(folder, head ? { ...untracked, state: 'modified', head } : untracked);
  }
}

/** What is unsaved in one dataset at or under `paths`, without looking inside subdatasets. It writes nothing. */
export async function scanDataset(dataset: Dataset, paths: string[] = ['']): Promise<Change[]> {
  if (paths.length === 0) return [];
  const wanted = new Set(paths);
  const narrow = !wanted.has('') && wanted.size <= FEW_PATHS;
  const found = (await gitStatus(dataset, narrow ? [...wanted] : [])).filter(
    ({ kind, path }) =>
      covers(wanted, path) || (kind === 'unreadable-folder' && paths.some((one) => isWithin(one, path))),
  );
  const unchanged = await falseAlarms(dataset, found.flatMap(doubtfulEntry));
  const changes = new Map<string, Change>();
  for (const change of found.map(changeOf)) {
    const { path, head, index } = change;
    // A file taken out of the index but left on disk is listed twice.
    const earlier = changes.get(path);
    if (earlier) changes.set(path, { ...change, state: 'modified', head: earlier.head });
    else if (!unchanged.has(path)) changes.set(path, change);
    else if (!sameEntry(head, index)) changes.set(path, { ...change, unstaged: false });
  }
  await foldIntoSubdatasets(dataset, changes);
  return [...changes.values()];
}
