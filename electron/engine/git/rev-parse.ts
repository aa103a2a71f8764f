import { resolve } from 'node:path';
import { gitText, readGit } from './git';
import type { Repository } from './repository';

/** The id of a commit's tree. */
export function treeOf(repository: Repository, commit: string): Promise<string> {
  return gitText(repository, ['rev-parse', '--verify', '--end-of-options', `${commit}^{tree}`]);
}

/** Where git looks for hooks, which a setting may change. */
export async function hooksFolder(repository: Repository): Promise<string> {
  return resolve(repository.root, await gitText(repository, ['rev-parse', '--git-path', 'hooks']));
}

/** The root of the work tree in which git or git-annex started this program; `null` in a bare repository. */
export async function inheritedWorkTree(): Promise<string | null> {
  const { text, failure } = await readGit({ root: process.cwd() }, ['rev-parse', '--show-toplevel'], {
    wholeEnv: process.env,
    expected: { none: { code: 128, text: /must be run in a work tree|not a git repository/ } },
  });
  return failure ? null : text.replace(/\n$/, '');
}
