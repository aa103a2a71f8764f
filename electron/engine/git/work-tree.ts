import { git, gitFields, gitText, nulSeparated } from './git';
import type { Repository } from './repository';

/** Moves a file, a folder or a subdataset, on disk and in the index. */
export async function moveTracked(repository: Repository, from: string, to: string): Promise<void> {
  await git(repository, ['mv', '--', from, to]);
}

/** Removes what git tracks at or under `path`, from the disk and from the index. */
export async function removeTracked(repository: Repository, path: string): Promise<void> {
  await git(repository, ['rm', '-r', '--quiet', '--', path]);
}

/** The value of an attribute, by path. A path for which it has no value is left out. */
export async function attributeValues(
  repository: Repository,
  name: string,
  paths: string[],
): Promise<Map<string, string>> {
  const fields = await gitFields(repository, ['check-attr', '-z', '--stdin', name], {
    input: nulSeparated(paths),
  });
  const values = paths.map((path, at) => [path, fields[at * 3 + 2] ?? 'unspecified'] as const);
  return new Map(values.filter(([, value]) => !/^(unspecified|unset|set)$/.test(value)));
}

/** The id that a file's bytes would have as a blob. Nothing is stored, and no filter runs. */
export function blobIdOf(repository: Repository, file: string): Promise<string> {
  return gitText(repository, ['hash-object', '--no-filters', '--', file]);
}

/** The commits that the repository's work trees are on. */
export async function workTreeHeads(repository: Repository): Promise<string[]> {
  const listing = await gitText(repository, ['worktree', 'list', '--porcelain']);
  return [...listing.matchAll(/^HEAD (?!0+$)([\da-f]+)$/gm)].map(([, id = '']) => id);
}

/** Runs a shell command in the work tree through git, which brings its own sh and awk to Windows. */
export async function runInGitShell(repository: Repository, command: string): Promise<void> {
  await git(repository, ['-c', `alias.lading-shell=!${command}`, 'lading-shell']);
}
