import { mergeIntoAdjusted } from '../../annex/merge';
import { commitTree } from '../../git/commit';
import { requireOwnBranch } from '../../git/linked-work-trees';
import { fastForward } from '../../git/merge';
import { entryIn, GITLINK, requireObjects } from '../../git/objects';
import type { TreeChange } from '../../git/raw-diff';
import { readHead, requireCommit } from '../../git/refs';
import { commitIds } from '../../git/rev-list';
import { diffTrees, editTree, writeBlobs } from '../../git/trees';
import { requireFinished } from '../../git/unfinished';
import type { Dataset } from '../../model/dataset';
import { installedAt } from '../../model/subdatasets';
import type { Keeping } from '../checkout/aside';
import { guardUnseen } from '../checkout/guard';
import { addedModules, isMergedBelow, MODULES } from './clashes';
import type { Delivery, Target } from './collect';

/** Their ids must fit on a Windows command line. */
const MOST_PARENTS = 500;

/** The jobs' changes, as one list. */
async function joinedChanges(
  target: Target,
  deliveries: Delivery[],
  targets: Target[],
  head: string,
): Promise<TreeChange[]> {
  const { dataset } = target;
  const joined = new Map<string, TreeChange>();
  const set = (path: string, mode: string, id = ''): void => {
    joined.set(path, { path, before: null, after: { path, mode, id } });
  };
  let modules: string | undefined;
  for (const change of deliveries.flatMap(({ changes }) => changes)) {
    const { path } = change;
    const added = path === MODULES ? await addedModules(target, change) : null;
    const child = isMergedBelow(target, change, targets) && installedAt(dataset, path);
    if (added !== null) {
      modules ??= await modulesAt(dataset, head);
      if (!modules.includes(added)) modules += added;
    } else if (!child) joined.set(path, change);
    else if (!joined.has(path)) set(path, GITLINK, await requireCommit(child));
  }
  if (modules !== undefined) set(MODULES, '100644', (await writeBlobs(dataset, [modules]))[0]);
  return [...joined.values()];
}

async function modulesAt(dataset: Dataset, commit: string): Promise<string> {
  const entry = await entryIn(dataset, commit, MODULES);
  return (await requireObjects(dataset, entry ? [entry.id] : [])).join('');
}

/** The jobs' paths are known not to clash, so the tree is put together directly: git's octopus would take a step for each. */
async function mergeCommit(
  target: Target,
  deliveries: Delivery[],
  targets: Target[],
  head: string,
  message: string,
): Promise<string> {
  const tree = await editTree(target.dataset, head, await joinedChanges(target, deliveries, targets, head));
  return commitTree(target.dataset, tree, [head, ...deliveries.map(({ commit }) => commit)], message);
}

/** Merges those deliveries that the dataset does not have yet. Its subdatasets must have been done. */
export async function joinInto(
  keeping: Keeping,
  target: Target,
  deliveries: Delivery[],
  targets: Target[],
  message: string,
): Promise<void> {
  const { dataset } = target;
  const start = await requireCommit(dataset);
  const unmerged = new Set(
    await commitIds(dataset, { tips: deliveries.map(({ commit }) => commit), except: [start] }),
  );
  const fresh = deliveries.filter(({ commit }) => unmerged.delete(commit));
  const [only] = fresh;
  if (!only) return;
  let head = start;
  if (
    fresh.length === 1 &&
    only.base === start &&
    target.prefix !== '' &&
    targets.every((other) => !other.prefix.startsWith(`${target.prefix}/`))
  ) {
    head = only.commit;
  } else
    while (fresh.length > 0)
      head = await mergeCommit(target, fresh.splice(0, MOST_PARENTS), targets, head, message);
  requireFinished(dataset);
  await requireOwnBranch(dataset);
  await guardUnseen(keeping, dataset, await diffTrees(dataset, start, head));
  if ((await readHead(dataset)).adjusted) await mergeIntoAdjusted(dataset, head);
  else await fastForward(dataset, head);
}
