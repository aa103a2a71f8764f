import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { native } from '../system/raw-bytes';
import { fastImport } from './fast-import';
import { git, gitFields, gitText } from './git';
import { logParser } from './log';
import { parseRawDiff, RAW_DIFF, type TreeChange } from './raw-diff';
import type { Repository, WorkTree } from './repository';
import { editIndex } from './update-index';

function emptyTree(repository: Repository): Promise<string> {
  return gitText(repository, ['hash-object', '-t', 'tree', '--stdin']);
}

/** `from` and `to` are object ids or trusted names; `null` is the empty tree. */
export async function diffTrees(
  repository: Repository,
  from: string | null,
  to: string | null,
  paths: string[] = [],
): Promise<TreeChange[]> {
  const range = [from ?? (await emptyTree(repository)), to ?? (await emptyTree(repository))];
  return parseRawDiff(
    await gitFields(repository, ['diff-tree', '-r', ...RAW_DIFF, ...range, '--', ...paths]),
  );
}

/** Beyond so many candidates on each side, git looks only for files that moved unchanged. */
const RENAME_CANDIDATES = 1000;

/** The old and new paths of the files that git takes for renamed, since at least half of each stayed. */
export async function similarFiles(
  repository: Repository,
  from: string,
  to: string,
): Promise<[string, string][]> {
  const flags = ['-r', '-z', '--name-status', '-M', `-l${RENAME_CANDIDATES}`, '--diff-filter=R'];
  const fields = await gitFields(repository, ['diff-tree', ...flags, from, to, '--']);
  return fields.flatMap((_, at) => (at % 3 === 0 ? [[fields[at + 1] ?? '', fields[at + 2] ?? '']] : []));
}

/** What each commit changed against its `base`, by commit, from one process. */
export async function diffEach(
  repository: Repository,
  pairs: { commit: string; base: string | null }[],
): Promise<Map<string, TreeChange[]>> {
  const input = pairs.map(({ commit, base }) => `${commit} ${base}\n`).join('');
  const changes = new Map<string, TreeChange[]>();
  const parser = logParser([], (commit) => changes.set(commit.id, commit.changes));
  for (const field of await gitFields(repository, ['diff-tree', '--stdin', '-r', ...RAW_DIFF], { input }))
    parser.take(field);
  parser.end();
  return changes;
}

/** What the index has otherwise than the last commit. */
export async function stagedChanges(repository: Repository): Promise<TreeChange[]> {
  return parseRawDiff(await gitFields(repository, ['diff', '--cached', ...RAW_DIFF]));
}

export async function stagedPaths(repository: Repository): Promise<Set<string>> {
  return new Set((await stagedChanges(repository)).map(({ path }) => path));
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
    // It writes the index too, which starts a hook.
    return (await git(dataset, ['write-tree'], { env, logged: false })).text.trim();
  });
}

/** Stores any number of blobs with one process, and returns their ids. */
export async function writeBlobs(repository: Repository, contents: (string | Buffer)[]): Promise<string[]> {
  if (contents.length === 0) return [];
  const stream = contents
    .map((content) => (typeof content === 'string' ? native(content) : content))
    .flatMap((content) => [
      Buffer.from(`blob\nmark :1\ndata ${Buffer.byteLength(content)}\n`),
      Buffer.from(content),
      Buffer.from('\nget-mark :1\n'),
    ]);
  return (await fastImport(repository, Buffer.concat(stream))).trim().split('\n');
}
