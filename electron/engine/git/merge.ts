import { join } from 'node:path';
import { entryAt } from '../system/files';
import { git, readGit } from './git';
import { conflictedFiles } from './ls-files';
import type { Repository, WorkTree } from './repository';

export function isMerging(dataset: WorkTree): boolean {
  return entryAt(join(dataset.gitDir, 'MERGE_HEAD')) !== undefined;
}

export async function fastForward(repository: Repository, commit: string): Promise<void> {
  await git(repository, ['merge', '--quiet', '--ff-only', '--no-autostash', commit]);
}

/** Gives up a merge or a cherry-pick, if one is under way. */
export async function abortUnfinished(
  repository: Repository,
  command: 'merge' | 'cherry-pick',
): Promise<void> {
  await git(repository, [command, '--abort'], {
    expected: {
      none: { code: 128, text: /There is no merge to abort|no cherry-pick or revert in progress/ },
    },
  });
}

async function applyOrAbort(
  repository: Repository,
  command: 'merge' | 'cherry-pick',
  args: string[],
): Promise<string[]> {
  try {
    await git(repository, [command, ...args]);
    return [];
  } catch (error) {
    const conflicts = await conflictedFiles(repository);
    await abortUnfinished(repository, command);
    if (conflicts.length === 0) throw error;
    return conflicts;
  }
}

/** Makes a merge commit. If paths conflict, it is given up and they are returned. */
export function mergeCommits(repository: Repository, commits: string[], message: string): Promise<string[]> {
  return applyOrAbort(repository, 'merge', [
    '--no-ff',
    '--allow-unrelated-histories',
    `--message=${message}`,
    ...commits,
  ]);
}

/** Repeats a commit on HEAD, even if it changes nothing there. If paths conflict, it is given up and they are returned. */
export function cherryPick(repository: Repository, commit: string): Promise<string[]> {
  return applyOrAbort(repository, 'cherry-pick', [
    '--keep-redundant-commits',
    '--allow-empty-message',
    commit,
  ]);
}

/** Joins two changes to a text, given as the files of mine, the base and theirs. `null` if they clash or are not text. */
export async function mergeTextFiles(repository: Repository, files: string[]): Promise<Buffer | null> {
  const { failure, bytes } = await readGit(repository, ['merge-file', '--stdout', '--', ...files], {
    expected: { conflicts: { code: 'nonfatal' }, binary: { code: 255, text: /Cannot merge binary files/ } },
  });
  return failure ? null : bytes;
}
