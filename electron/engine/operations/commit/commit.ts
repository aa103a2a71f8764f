import { existsSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { covers } from '@shared/paths';
import { propagateAdjusted } from '../../annex/adjusted';
import { git, gitFields, gitText } from '../../git/git';
import { isMerging, unfinishedMerge } from '../../git/merging';
import { SYMLINK } from '../../git/objects';
import { parseRawDiff, RAW_DIFF } from '../../git/raw-diff';
import { readHead } from '../../git/refs';
import { editIndex, withScratchIndex } from '../../git/trees';
import type { Dataset } from '../../model/dataset';
import { uncancellable } from '../../runtime/task';
import { readTextIfPresent } from '../../system/files';

export { propagateAdjusted };

const ANNEX_HOOK = '#!/bin/sh\n# automatically configured by git-annex\ngit annex pre-commit .';

/** git-annex's hook costs more than the commit. Outside a view it only mends links and runs `pre-commit-annex`. */
async function onlyAnnexHook(dataset: Dataset): Promise<boolean> {
  const hooks = resolve(dataset.root, await gitText(dataset, ['rev-parse', '--git-path', 'hooks']));
  return (
    (await readTextIfPresent(join(hooks, 'pre-commit')))?.trim() === ANNEX_HOOK &&
    !['commit-msg', 'pre-commit-annex'].some((name) => existsSync(join(hooks, name))) &&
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
  const [fields, plainHook] = await Promise.all([
    gitFields(dataset, ['diff', '--cached', ...RAW_DIFF]),
    onlyAnnexHook(dataset),
  ]);
  const staged = parseRawDiff(fields);
  const skip =
    plainHook && (linksChecked || staged.every(({ after }) => after?.mode !== SYMLINK))
      ? ['--no-verify']
      : [];
  const chosen = new Set(paths ?? ['']);
  const others = staged.filter(({ path }) => !covers(chosen, path));
  if (others.length === staged.length && !isMerging(dataset)) return false;
  const commit = (env?: Record<string, string>): Promise<unknown> =>
    git(dataset, ['commit', '--quiet', '--allow-empty', '--cleanup=whitespace', '--file=-', ...skip], {
      env,
      input: message,
    });
  await uncancellable(async () => {
    if (others.length === 0) await commit();
    else
      await withScratchIndex(dataset, async (env) => {
        // A copy knows which files are unchanged; with a fresh index git would read them all again.
        await copyFile(join(dataset.gitDir, 'index'), env.GIT_INDEX_FILE);
        await editIndex(
          dataset,
          others.map(({ path, before, after }) => ({ path, before: after, after: before })),
          env,
        );
        await commit(env);
      });
    await propagateAdjusted(dataset);
  });
  return true;
}
