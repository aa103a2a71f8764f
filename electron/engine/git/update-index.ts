import { git, nulSeparated } from './git';
import { envWithoutFilters } from './no-filters';
import type { TreeChange } from './raw-diff';
import type { Repository, WorkTree } from './repository';

/** Sets each path of an index to its `after`. */
export async function editIndex(
  repository: Repository,
  changes: TreeChange[],
  env: Record<string, string> = {},
): Promise<void> {
  if (changes.length === 0) return;
  // Removals go first: a file may give way to a folder of the same name.
  const lines = [
    ...changes.flatMap(({ path, before, after }) => (!after && before ? [`0 ${before.id}\t${path}`] : [])),
    ...changes.flatMap(({ path, after }) => (after ? [`${after.mode} ${after.id}\t${path}`] : [])),
  ];
  await git(repository, ['update-index', '-z', '--index-info'], { env, input: nulSeparated(lines) });
}

async function updatePaths(
  repository: Repository,
  args: string[],
  paths: string[],
  env?: Record<string, string>,
): Promise<void> {
  if (paths.length > 0)
    await git(repository, [...args, '-z', '--stdin'], { env, input: nulSeparated(paths) });
}

/** Stages files as they are on disk, ignored or not. With `annexNew` off, only those that are annexed already go to the annex. */
export function stagePaths(repository: Repository, paths: string[], { annexNew = true } = {}): Promise<void> {
  const setting = annexNew ? [] : ['-c', 'annex.gitaddtoannex=false'];
  return updatePaths(repository, [...setting, 'update-index', '--add', '--replace'], paths);
}

/** Stages a dataset's own small files in git, whatever its rules for the annex say. */
export async function stageInGit(dataset: WorkTree, paths: string[]): Promise<void> {
  if (paths.length > 0)
    await updatePaths(dataset, ['update-index', '--add'], paths, await envWithoutFilters(dataset));
}

/** Has git report changes to these files again. */
export async function stopOverlooking(repository: Repository, paths: string[]): Promise<void> {
  // Given together, only one of these flags takes effect.
  for (const flag of ['--no-assume-unchanged', '--no-skip-worktree'])
    await updatePaths(repository, ['update-index', flag], paths);
}

/** Takes paths out of the index, and leaves what is on disk. */
export function unstagePaths(repository: Repository, paths: string[]): Promise<void> {
  return updatePaths(repository, ['update-index', '--force-remove'], paths);
}

/** Has git note the sizes and times of all files whose content is unchanged. */
export async function refreshIndex(repository: Repository): Promise<void> {
  await git(repository, ['update-index', '-q', '--ignore-submodules', '--refresh'], {
    expected: { 'some-changed': { code: 1 } },
  });
}
