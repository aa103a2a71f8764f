import { LadingError } from '@shared/errors';
import { readGit } from './git';
import { unreadableFolders } from './ls-files';
import { envWithoutFilters } from './no-filters';
import type { GitEntry } from './objects';
import { entryOf } from './raw-diff';
import type { WorkTree } from './repository';

export type StatusEntry =
  /** A folder is listed as a whole only if it is a repository. */
  | { kind: 'untracked'; path: string; repository: boolean }
  | { kind: 'unreadable-folder'; path: string }
  | { kind: 'conflict'; path: string; subdataset: boolean }
  | {
      kind: 'changed';
      path: string;
      subdataset: boolean;
      /** git's letters for the index against HEAD and for the disk against the index; `.` is no change. */
      staged: string;
      unstaged: string;
      head: GitEntry | null;
      index: GitEntry | null;
      /** `null` if nothing is on disk. */
      diskMode: string | null;
    };

/** A record of `git status --porcelain=v2`. */
function parseStatus(record: string): StatusEntry {
  if (record.startsWith('?'))
    return { kind: 'untracked', path: record.slice(2).replace(/\/$/, ''), repository: record.endsWith('/') };
  const words = record.split(' ');
  const subdataset = words[2]?.startsWith('S') ?? false;
  if (words[0] === 'u') return { kind: 'conflict', path: words.slice(10).join(' '), subdataset };
  const [, [staged = '.', unstaged = '.'] = '', , headMode, indexMode, diskMode, headId, indexId] = words;
  const path = words.slice(8).join(' ');
  const [head, index] = [entryOf(path, headMode, headId), entryOf(path, indexMode, indexId)];
  return {
    kind: 'changed',
    path,
    subdataset,
    staged,
    unstaged,
    head,
    index,
    diskMode: entryOf(path, diskMode)?.mode ?? null,
  };
}

/** What git takes for changed, at or under `paths` or anywhere. It runs no filter, and does not look inside subdatasets. */
export async function gitStatus(dataset: WorkTree, paths: string[] = []): Promise<StatusEntry[]> {
  const format = ['--porcelain=v2', '-z', '--branch', '--no-ahead-behind', '--no-renames'];
  const reach = ['--untracked-files=all', '--ignore-submodules=dirty'];
  const { text, stderr } = await readGit(dataset, ['status', ...format, ...reach, '--', ...paths], {
    env: await envWithoutFilters(dataset),
  });
  const records = text.split('\0').filter(Boolean);
  // git would show every file as newly added.
  if (records.includes('# branch.head (unknown)') && records.includes('# branch.oid (initial)'))
    throw new LadingError(
      'damaged-history',
      `The branch that ${dataset.root} is on is damaged: it names no commit.`,
    );
  return [
    ...records.filter((record) => !record.startsWith('#')).map(parseStatus),
    ...unreadableFolders(stderr).map((path) => ({ kind: 'unreadable-folder', path }) as const),
  ];
}
