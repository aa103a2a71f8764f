import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { baseName, parentPath } from '@shared/paths';
import { git, gitFields, gitText } from './git';
import { type GitEntry, TREE, treeEntries } from './objects';
import { parseRawDiff, RAW_DIFF, type TreeChange } from './raw-diff';
import type { Repository, WorkTree } from './repository';

export function emptyTree(repository: Repository): Promise<string> {
  return gitText(repository, ['hash-object', '-t', 'tree', '--stdin']);
}

/** `from` and `to` are object ids or trusted names; `null` is the empty tree. */
export async function diffTrees(
  repository: Repository,
  from: string | null,
  to: string,
  paths: string[] = [],
): Promise<TreeChange[]> {
  const range = [from ?? (await emptyTree(repository)), to];
  return parseRawDiff(
    await gitFields(repository, ['diff-tree', '-r', ...RAW_DIFF, ...range, '--', ...paths]),
  );
}

/** Sets each path of an index to its `after`. */
export async function editIndex(
  repository: Repository,
  changes: TreeChange[],
  env: Record<string, string> = {},
): Promise<void> {
  if (changes.length === 0) return;
  // Removals go first: a file may give way to a folder of the same name.
  const lines = [
    ...changes.flatMap(({ path, before, after }) => (!after && before ? [`0 ${before.id}\t${path}\0`] : [])),
    ...changes.flatMap(({ path, after }) => (after ? [`${after.mode} ${after.id}\t${path}\0`] : [])),
  ];
  await git(repository, ['update-index', '-z', '--index-info'], { env, input: lines.join('') });
}

/** Gives `work` the environment of an index that is thrown away afterwards. */
export async function withScratchIndex<T>(
  dataset: WorkTree,
  work: (env: { GIT_INDEX_FILE: string }) => Promise<T>,
): Promise<T> {
  const file = join(dataset.gitDir, `lading-index-${randomUUID()}`);
  try {
    return await work({ GIT_INDEX_FILE: file });
  } finally {
    await rm(file, { force: true });
  }
}

/** The id of the tree that `changes` make of `base`. The index and the work tree are not touched. */
export function editTree(dataset: WorkTree, base: string | null, changes: TreeChange[]): Promise<string> {
  return withScratchIndex(dataset, async (env) => {
    await git(dataset, ['read-tree', base ?? '--empty'], { env });
    await editIndex(dataset, changes, env);
    return gitText(dataset, ['write-tree'], { env });
  });
}

/** Stores any number of blobs with one process, and returns their ids. */
export async function writeBlobs(repository: Repository, contents: (string | Buffer)[]): Promise<string[]> {
  if (contents.length === 0) return [];
  const stream = contents.flatMap((content) => [
    Buffer.from(`blob\nmark :1\ndata ${Buffer.byteLength(content)}\n`),
    Buffer.from(content),
    Buffer.from('\nget-mark :1\n'),
  ]);
  return (await gitText(repository, ['fast-import', '--quiet'], { input: Buffer.concat(stream) })).split(
    '\n',
  );
}

/** What a commit holds at exactly `path`, unless that is a folder. */
export async function entryIn(
  repository: Repository,
  commit: string,
  path: string,
): Promise<GitEntry | null> {
  const entries = await treeEntries(repository, `${commit}:${parentPath(path)}`);
  const found = entries.find((entry) => entry.path === baseName(path) && entry.mode !== TREE);
  return found ? { ...found, path } : null;
}
