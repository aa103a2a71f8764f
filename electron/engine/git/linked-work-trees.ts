import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { LadingError } from '@shared/errors';
import { namesNow, readTextIfPresent, targetAt } from '../system/files';
import { readConfigFile } from './config';
import { readHead } from './refs';
import type { WorkTree } from './repository';

const lineOf = async (file: string): Promise<string | undefined> => (await readTextIfPresent(file))?.trim();

/** `undefined` for a bare repository. */
async function mainRoot(commonDir: string): Promise<string | undefined> {
  const config = await readConfigFile(join(commonDir, 'config'));
  const named = config.get('core.worktree');
  if (named) return resolve(commonDir, named);
  if (config.get('core.bare') === 'true') return undefined;
  return basename(commonDir) === '.git' ? dirname(commonDir) : commonDir;
}

/** The other work trees that share this one's history and annex. The folder of one may be gone or unplugged. */
export async function otherWorkTrees(dataset: WorkTree): Promise<WorkTree[]> {
  const names = namesNow(join(dataset.commonDir, 'worktrees'));
  if (names.length === 0) return [];
  const commonDir = realpathSync(dataset.commonDir);
  const main = await mainRoot(commonDir);
  const all: WorkTree[] = main ? [{ root: main, gitDir: commonDir, commonDir }] : [];
  for (const gitDir of names.map((name) => join(commonDir, 'worktrees', name))) {
    const link = await lineOf(join(gitDir, 'gitdir'));
    if (link && targetAt(join(gitDir, 'HEAD')))
      all.push({ root: dirname(resolve(gitDir, link)), gitDir, commonDir });
  }
  const own = realpathSync(dataset.gitDir);
  return all.filter(({ gitDir }) => gitDir !== own);
}

/** The branch that a work tree is on, and the one to which its rebase or bisection will return. */
async function branchesHeld({ gitDir }: WorkTree): Promise<string[]> {
  const { branch, adjusted } = await readHead({ root: gitDir, gitDir });
  const files = ['rebase-merge/head-name', 'rebase-apply/head-name', 'BISECT_START'];
  const later = await Promise.all(files.map((file) => lineOf(join(gitDir, file))));
  return [adjusted ?? branch, ...later].flatMap((name) => name?.replace(/^refs\/heads\//, '') ?? []);
}

/** Throws if another work tree has one of these branches. Were it moved, that tree's next save would undo the move. */
export async function requireBranchesFree(dataset: WorkTree, branches: (string | null)[]): Promise<void> {
  for (const other of await otherWorkTrees(dataset)) {
    const held = (await branchesHeld(other)).find((name) => branches.includes(name));
    if (held === undefined) continue;
    const cure = targetAt(other.root)
      ? 'Work on it there, or switch one of the two to another branch.'
      : 'That folder is not there now. If it is gone for good, `git worktree prune` frees the branch.';
    throw new LadingError(
      'branch-in-use',
      `The branch ${held} is in use in ${other.root}, another work tree of this dataset. ${cure}`,
    );
  }
}

/** Throws if a commit here would move a branch that another work tree has. */
export async function requireOwnBranch(dataset: WorkTree): Promise<void> {
  const { branch, adjusted } = await readHead(dataset);
  await requireBranchesFree(dataset, [branch, adjusted]);
}
