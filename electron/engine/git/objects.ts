import { LadingError } from '@shared/errors';
import type { Output } from '../system/spawn';
import { gitFields, readGit } from './git';
import { ifCommitsKnown } from './refs';
import type { Repository } from './repository';

const BATCH = 20_000;

/** Reads objects named by id or as `revision:path`, in order; `null` for a missing one, while a damaged one throws. Names hold no line break. */
export async function eachObject(
  repository: Repository,
  names: string[],
  visit: (content: Buffer | null, index: number) => void,
  env?: Record<string, string>,
): Promise<void> {
  const read = (first: number): Promise<Output> | undefined => {
    if (first >= names.length) return undefined;
    const input = `${names.slice(first, first + BATCH).join('\n')}\n`;
    const reading = readGit(repository, ['cat-file', '--batch=%(objectsize)', '--buffer'], {
      input,
      env,
    });
    // Its error is thrown when its turn comes.
    reading.catch(() => {});
    return reading;
  };
  // git unpacks the next batch while this one is being read.
  for (let first = 0, next = read(0); next; first += BATCH) {
    const current = next;
    next = read(first + BATCH);
    const { bytes } = await current;
    let at = 0;
    for (let index = 0; index < Math.min(BATCH, names.length - first); index++) {
      const end = bytes.indexOf(10, at);
      const size = Number(bytes.toString('latin1', at, end));
      at = Number.isNaN(size) ? end + 1 : end + size + 2;
      visit(Number.isNaN(size) ? null : bytes.subarray(end + 1, end + 1 + size), first + index);
    }
  }
}

export async function readObjects(repository: Repository, names: string[]): Promise<(Buffer | null)[]> {
  const contents: (Buffer | null)[] = [];
  await eachObject(repository, names, (content) => contents.push(content));
  return contents;
}

/** For an object that a commit or the index names, and that this clone does not have. */
export function missingObject({ root }: Repository, id: string, path = ''): LadingError {
  return new LadingError(
    'damaged-history',
    `The git object ${id}${path && ` of ${path}`} is missing from ${root}. Its history is damaged, or it is a partial clone.`,
  );
}

/** As `readObjects`, for ids that must be there. */
export async function requireObjects(repository: Repository, ids: string[]): Promise<Buffer[]> {
  return (await readObjects(repository, ids)).map((content, at) => {
    if (!content) throw missingObject(repository, ids[at] ?? '');
    return content;
  });
}

/** `NaN` for a missing object. */
export async function objectSizes(repository: Repository, names: string[]): Promise<number[]> {
  if (names.length === 0) return [];
  const { text } = await readGit(repository, ['cat-file', '--batch-check=%(objectsize)', '--buffer'], {
    input: `${names.join('\n')}\n`,
  });
  return text.split('\n', names.length).map(Number);
}

export const SYMLINK = '120000';
export const GITLINK = '160000';
export const TREE = '040000';

/** A path with what git holds for it, in a tree or in the index. */
export interface GitEntry {
  path: string;
  mode: string;
  id: string;
}

function parseEntry(field: string, idAt: number): GitEntry {
  return {
    path: field.slice(field.indexOf('\t') + 1),
    mode: field.slice(0, 6),
    id: field.slice(idAt, field.indexOf(idAt === 7 ? ' ' : '\t', idAt)),
  };
}

async function lsTree(repository: Repository, flags: string[], tree: string, path = ''): Promise<GitEntry[]> {
  const args = ['ls-tree', '-z', ...flags, '--end-of-options', tree, ...(path ? [path] : [])];
  return (await gitFields(repository, args)).map((field) => parseEntry(field, field.indexOf(' ', 7) + 1));
}

/** All files and subdatasets of a commit, which must be there. */
export function treeEntries(repository: Repository, commit: string): Promise<GitEntry[]> {
  return lsTree(repository, ['-r'], commit);
}

/** The children of a tree or of a commit's root, which must be there, each with its name as its path. */
export function treeChildren(repository: Repository, id: string): Promise<GitEntry[]> {
  return lsTree(repository, [], id);
}

/** The children of a folder in a commit, each with its name as its path. None if there is no such commit or folder. */
export async function folderEntries(
  repository: Repository,
  revision: string,
  folder: string,
): Promise<GitEntry[]> {
  // With `revision:folder`, git would say the same of a folder that is not there and of a tree that it has lost.
  const prefix = folder && `${folder}/`;
  const entries = await ifCommitsKnown(repository, [revision], () =>
    lsTree(repository, [], revision, prefix),
  );
  return (entries ?? []).flatMap((entry) =>
    entry.path.startsWith(prefix) ? [{ ...entry, path: entry.path.slice(prefix.length) }] : [],
  );
}

/** What a commit holds at exactly `path`, unless that is a folder or there is no such commit. */
export async function entryIn(
  repository: Repository,
  revision: string,
  path: string,
): Promise<GitEntry | null> {
  const entries = await ifCommitsKnown(repository, [revision], () => lsTree(repository, [], revision, path));
  return entries?.find((entry) => entry.path === path && entry.mode !== TREE) ?? null;
}

/** The index at or under `paths`, or all of it. A path in conflict appears once. */
export async function indexEntries(repository: Repository, paths: string[] = []): Promise<GitEntry[]> {
  const entries: GitEntry[] = [];
  await readGit(repository, ['ls-files', '--stage', '-z', '--', ...paths.map((path) => path || '.')], {
    separator: '\0',
    onLine(field) {
      const entry = parseEntry(field, 7);
      if (entry.path !== entries.at(-1)?.path) entries.push(entry);
    },
  });
  return entries;
}
