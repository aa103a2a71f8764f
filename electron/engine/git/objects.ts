import type { Output } from '../system/spawn';
import { gitFields, readGit } from './git';
import type { Repository } from './repository';

const BATCH = 20_000;

/** Reads objects named by id or as `revision:path`, in order; `null` for a missing one. Names hold no line break. */
export async function eachObject(
  repository: Repository,
  names: string[],
  visit: (content: Buffer | null, index: number) => void,
): Promise<void> {
  const read = (first: number): Promise<Output> | undefined => {
    if (first >= names.length) return undefined;
    const input = `${names.slice(first, first + BATCH).join('\n')}\n`;
    const reading = readGit(repository, ['cat-file', '--batch=%(objectsize)', '--buffer'], {
      input,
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

/** The entries of a tree such as `HEAD:folder`; none if there is no such tree. */
export async function treeEntries(
  repository: Repository,
  tree: string,
  recursive = false,
): Promise<GitEntry[]> {
  const args = ['ls-tree', '-z', ...(recursive ? ['-r'] : []), '--end-of-options', tree];
  const fields = await gitFields(repository, args, { okCodes: [0, 128] });
  return fields.map((field) => parseEntry(field, field.indexOf(' ', 7) + 1));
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
