import { git, STORES_OBJECTS } from './git';
import type { Repository } from './repository';

export interface CommitOptions {
  /** Passes over the hooks `pre-commit` and `commit-msg`. */
  skipHooks?: boolean;
  /** Commits no change at all. What is staged stays staged. */
  messageOnly?: boolean;
  /** Names another index, or turns filters off. */
  env?: Record<string, string>;
}

/** Commits the index, even if nothing in it has changed. */
export async function commitIndex(
  repository: Repository,
  message: string,
  { skipHooks, messageOnly, env }: CommitOptions = {},
): Promise<void> {
  const flags = [...(skipHooks ? ['--no-verify'] : []), ...(messageOnly ? ['--only'] : [])];
  await git(
    repository,
    ['commit', '--quiet', '--allow-empty', '--cleanup=whitespace', '--file=-', ...flags],
    {
      env,
      input: message,
    },
  );
}

/** Stores a commit of a tree, and returns its id. No ref moves. */
export async function commitTree(
  repository: Repository,
  tree: string,
  parents: string[],
  message: string,
): Promise<string> {
  const args = ['commit-tree', '--no-gpg-sign', ...parents.flatMap((parent) => ['-p', parent]), tree];
  return (await git(repository, args, { ...STORES_OBJECTS, input: message })).text.trim();
}

/** Stores a commit given in git's own format, and returns its id. */
export async function storeCommit(repository: Repository, input: Buffer): Promise<string> {
  const args = ['hash-object', '-t', 'commit', '-w', '--stdin'];
  return (await git(repository, args, { ...STORES_OBJECTS, input })).text.trim();
}
