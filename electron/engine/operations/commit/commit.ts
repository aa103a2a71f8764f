import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { covers } from '@shared/paths';
import { propagateAdjusted } from '../../annex/adjusted';
import { commitIndex } from '../../git/commit';
import { requireOwnBranch } from '../../git/linked-work-trees';
import { isMerging, unfinishedMerge } from '../../git/merge';
import { SYMLINK } from '../../git/objects';
import { readHead } from '../../git/refs';
import { hooksFolder } from '../../git/rev-parse';
import { stagedChanges, withScratchIndex } from '../../git/trees';
import { editIndex } from '../../git/update-index';
import type { Dataset } from '../../model/dataset';
import { uncancellable } from '../../runtime/task';
import { entryAt, readTextIfPresent } from '../../system/files';

export { propagateAdjusted };

const ANNEX_HOOK = '#!/bin/sh\n# automatically configured by git-annex\ngit annex pre-commit .';

/** git-annex's hook costs more than the commit. Outside a view it only mends links and runs `pre-commit-annex`. */
async function onlyAnnexHook(dataset: Dataset): Promise<boolean> {
  const hooks = await hooksFolder(dataset);
  return (
    (await readTextIfPresent(join(hooks, 'pre-commit')))?.trim() === ANNEX_HOOK &&
    !['commit-msg', 'pre-commit-annex'].some((name) => entryAt(join(hooks, name))) &&
    !(await readHead(dataset)).branch?.startsWith('views/')
  );
}

/**
 * Commits what is staged, or only the part at or under `paths`; the rest stays staged. Returns whether there was any.
 * `git commit -- <paths>` will not do: it reads the work tree again, and would record a subdataset's adjusted HEAD.
 * `linksChecked` says that git-annex has just added every staged link, so that none needs mending.
 */
export async function commitStaged(
  dataset: Dataset,
  message: string,
  paths?: string[],
  linksChecked = false,
): Promise<boolean> {
  // Part of a merge, committed as the merge, would silently throw away the rest of what the other side did.
  if (paths && isMerging(dataset)) throw unfinishedMerge(dataset);
  const [staged, plainHook] = await Promise.all([stagedChanges(dataset), onlyAnnexHook(dataset)]);
  const skipHooks = plainHook && (linksChecked || staged.every(({ after }) => after?.mode !== SYMLINK));
  const chosen = new Set(paths ?? ['']);
  const others = staged.filter(({ path }) => !covers(chosen, path));
  if (others.length === staged.length && !isMerging(dataset)) return false;
  await requireOwnBranch(dataset);
  await uncancellable(async () => {
    if (others.length === 0) await commitIndex(dataset, message, { skipHooks });
    else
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
    await propagateAdjusted(dataset);
  });
  return true;
}
