import { fastImport } from './fast-import';
import { git, gitText, STORES_OBJECTS } from './git';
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

/** Makes `ref` a commit that holds these files, by path, and the others of `parent`. It takes one process however many there are. */
export async function commitFiles(
  repository: Repository,
  ref: string,
  message: string,
  files: Map<string, string>,
  parent?: string,
): Promise<void> {
  const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const committer = await gitText(repository, ['var', 'GIT_COMMITTER_IDENT']);
  // In order, so that git does not keep going back to the same trees.
  const changes = [...files.keys()]
    .sort()
    .map((path) => `M 100644 inline ${path}\n${data(files.get(path) ?? '')}`);
  const input = `commit ${ref}\ncommitter ${committer}\n${data(message)}${parent ? `from ${parent}\n` : ''}${changes.join('')}`;
  await fastImport(repository, input, { movesRefs: true });
}
