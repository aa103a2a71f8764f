import { join } from 'node:path';
import type { ChangeState } from '@shared/contract/common';
import { covers } from '@shared/paths';
import { describeFiles } from '../../annex/tracked-files';
import { gitFields } from '../../git/git';
import { inertEnvironment } from '../../git/inert';
import { GITLINK, type GitEntry, SYMLINK } from '../../git/objects';
import { entryOf, sameEntry } from '../../git/raw-diff';
import { readHead, recordableCommit } from '../../git/refs';
import type { Dataset } from '../dataset';
import { installedAt } from '../subdatasets';
import { holdsKey } from './same-content';

/** One unsaved path of one dataset. */
export interface Change {
  path: string;
  state: ChangeState;
  subdataset: boolean;
  /** The work tree differs from the index. */
  unstaged: boolean;
  conflict: boolean;
  head: GitEntry | null;
  index: GitEntry | null;
}

const NO_MODE = '000000';
const FEW_PATHS = 50;

export const isRegular = (entry: GitEntry | null): entry is GitEntry =>
  entry !== null && entry.mode !== SYMLINK && entry.mode !== GITLINK;

/** A record of `git status --porcelain=v2`, and whether git took it for changed by its bytes or its commit alone. */
function parse(record: string): Change & { doubtful: boolean } {
  const plain = {
    subdataset: false,
    unstaged: true,
    conflict: false,
    doubtful: false,
    head: null,
    index: null,
  };
  if (record.startsWith('?')) {
    const path = record.slice(2).replace(/\/$/, '');
    return { ...plain, path, state: 'untracked', subdataset: record.endsWith('/') };
  }
  const words = record.split(' ');
  const subdataset = words[2]?.startsWith('S') ?? false;
  if (words[0] === 'u')
    return { ...plain, path: words.slice(10).join(' '), state: 'modified', subdataset, conflict: true };
  const [, letters = '', , headMode, indexMode, diskMode, headId, indexId] = words;
  const path = words.slice(8).join(' ');
  const head = entryOf(path, headMode, headId);
  return {
    ...plain,
    path,
    state: letters.includes('D') ? 'deleted' : head ? 'modified' : 'added',
    subdataset: diskMode === NO_MODE ? subdataset : diskMode === GITLINK,
    unstaged: letters[1] !== '.',
    doubtful: letters[1] === 'M' && indexMode === diskMode,
    head,
    index: entryOf(path, indexMode, indexId),
  };
}

/** Without filters git takes a touched unlocked file for changed, and it does not know adjusted branches. */
async function falseAlarms(dataset: Dataset, doubtful: GitEntry[]): Promise<Set<string>> {
  const unchanged = new Set<string>();
  for (const { path, key } of await describeFiles(dataset, doubtful.filter(isRegular)))
    if (key && (await holdsKey(dataset, join(dataset.root, path), key))) unchanged.add(path);
  for (const { path, mode, id } of doubtful) {
    const child = mode === GITLINK ? installedAt(dataset, path) : null;
    if (child && (await readHead(child)).adjusted && (await recordableCommit(child)) === id)
      unchanged.add(path);
  }
  return unchanged;
}

/** What is unsaved in one dataset at or under `paths`, without looking inside subdatasets. It writes nothing. */
export async function scanDataset(dataset: Dataset, paths: string[] = ['']): Promise<Change[]> {
  if (paths.length === 0) return [];
  const wanted = new Set(paths);
  const narrow = !wanted.has('') && wanted.size <= FEW_PATHS;
  const records = await gitFields(
    dataset,
    [
      ...[
        'status',
        '--porcelain=v2',
        '-z',
        '--no-renames',
        '--untracked-files=all',
        '--ignore-submodules=dirty',
      ],
      ...(narrow ? ['--', ...wanted] : []),
    ],
    { env: await inertEnvironment(dataset) },
  );
  const found = records
    .filter((record) => !record.startsWith('#'))
    .map(parse)
    .filter(({ path }) => covers(wanted, path));
  const unchanged = await falseAlarms(
    dataset,
    found.flatMap(({ doubtful, index }) => (doubtful && index ? [index] : [])),
  );
  const changes = new Map<string, Change>();
  for (const { doubtful: _, ...change } of found) {
    const { path, head, index } = change;
    // A file taken out of the index but left on disk is listed twice.
    const earlier = changes.get(path);
    if (earlier) changes.set(path, { ...change, state: 'modified', head: earlier.head });
    else if (!unchanged.has(path)) changes.set(path, change);
    else if (!sameEntry(head, index)) changes.set(path, { ...change, unstaged: false });
  }
  return [...changes.values()];
}
