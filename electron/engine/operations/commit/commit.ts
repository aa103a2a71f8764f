import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { covers } from '@shared/paths';
import { propagateAdjusted } from '../../annex/adjusted';
import { commitIndex } from '../../git/commit';
import { requireOwnBranch } from '../../git/linked-work-trees';
import { isMerging } from '../../git/merge';
import { SYMLINK } from '../../git/objects';
import type { TreeChange } from '../../git/raw-diff';
import { resolveCommit } from '../../git/refs';
import { stagedChanges, withScratchIndex } from '../../git/trees';
import { requireFinished } from '../../git/unfinished';
import { editIndex } from '../../git/update-index';
import type { Dataset } from '../../model/dataset';
import { uncancellable } from '../../runtime/task';
import { blamingHooks, commitHooks, requireCommitted } from './hooks';
import { restOfRegistrations } from './whole-registrations';

export { propagateAdjusted };

async function commitWithout(
  dataset: Dataset,
  others: TreeChange[],
  message: string,
  skipHooks: boolean,
): Promise<void> {
  if (others.length === 0) return commitIndex(dataset, message, { skipHooks });
  await withScratchIndex(dataset, async (env) => {
    // A copy knows which files are unchanged; with a fresh index git would read them all again.
    await copyFile(join(dataset.gitDir, 'index'), env.GIT_INDEX_FILE);
    await editIndex(
      dataset,
      others.map(({ path, before, after }) => ({ path, before: after, after: before })),
      env,
    );
    await commitIndex(dataset, message, { skipHooks, env });
  });
}

/**
 * Commits what is staged, or only the part at or under `paths`; the rest stays staged. Returns whether there was any.
 * `git commit -- <paths>` will not do: it reads the work tree again, and would record a subdataset's adjusted HEAD.
 * `linksChecked` says that every staged link has just been made for its place, so that none needs mending.
 */
export async function commitStaged(
  dataset: Dataset,
  message: string,
  paths?: string[],
  linksChecked = false,
): Promise<boolean> {
  // Part of a merge, committed as the merge, would silently throw away the rest of what the other side did.
  requireFinished(dataset, paths ? undefined : 'merge');
  const [staged, hooks] = await Promise.all([stagedChanges(dataset), commitHooks(dataset)]);
  const skipHooks =
    hooks.onlyMendsLinks && (linksChecked || staged.every(({ after }) => after?.mode !== SYMLINK));
  const chosen = new Set(paths ?? ['']);
  for (const path of await restOfRegistrations(dataset, staged, chosen)) chosen.add(path);
  const others = staged.filter(({ path }) => !covers(chosen, path));
  if (others.length === staged.length && !isMerging(dataset)) return false;
  await requireOwnBranch(dataset);
  const before = hooks.own.length > 0 ? await resolveCommit(dataset, 'HEAD') : null;
  await uncancellable(async () => {
    await commitWithout(dataset, others, message, skipHooks).catch((error) => {
      throw blamingHooks(error, hooks);
    });
    await propagateAdjusted(dataset);
  });
  if (hooks.own.length > 0) {
    const wanted = staged.map(({ path }) => path).filter((path) => covers(chosen, path));
    await requireCommitted(dataset, before, wanted, hooks);
  }
  return true;
}
