import { git, nulSeparated } from './git';
import type { Repository } from './repository';

/** Checks out a commit, detached or on a branch that is made or moved there. */
export async function checkOutCommit(repository: Repository, commit: string, branch?: string): Promise<void> {
  await git(repository, ['checkout', '--quiet', ...(branch ? ['-B', branch] : ['--detach']), commit, '--']);
}

/** Makes a branch where HEAD is, and goes on it. */
export async function switchToNewBranch(repository: Repository, branch: string): Promise<void> {
  await git(repository, ['switch', '--create', branch]);
}

/** Moves HEAD, the index and the files to a commit. Whatever is unsaved is lost. */
export async function resetHard(repository: Repository, commit: string): Promise<void> {
  await git(repository, ['reset', '--hard', '--quiet', '--no-recurse-submodules', commit, '--']);
}

/** Makes the index at or under `path` as HEAD has it. The files stay. */
export async function resetIndex(repository: Repository, path: string): Promise<void> {
  await git(repository, ['reset', '--quiet', '--', path]);
}

/** Moves the index and the files from one commit to another, and keeps what is unsaved elsewhere. HEAD stays. */
export async function switchFiles(repository: Repository, from: string | null, to: string): Promise<void> {
  await git(repository, ['read-tree', '-m', '-u', '--no-recurse-submodules', ...(from ? [from] : []), to]);
}

/** Writes files to disk as the index has them. Nothing may be in their place. */
export async function checkOutFiles(repository: Repository, paths: string[]): Promise<void> {
  await git(repository, ['checkout-index', '--index', '-z', '--stdin'], { input: nulSeparated(paths) });
}
