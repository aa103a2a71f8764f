import type { Parsed, Result } from '@shared/contract';
import { OPERATION_NAMES, type Operation } from '@shared/unfinished';
import { addBranch } from '../../git/branch';
import { conflictedFiles } from '../../git/ls-files';
import { indexEntries } from '../../git/objects';
import { sameEntry } from '../../git/raw-diff';
import { resolveCommit } from '../../git/refs';
import { commitIds } from '../../git/rev-list';
import { diffTrees } from '../../git/trees';
import { abortOperation, startOf, unfinishedError, unfinishedIn } from '../../git/unfinished';
import { refreshIndex } from '../../git/update-index';
import { type Dataset, openDataset } from '../../model/dataset';
import { scanDataset } from '../../model/status/scan';
import { withWriteLock } from '../../model/write-lock';
import { keepingIn } from '../../operations/checkout/aside';
import { guardTargets, type Target } from '../../operations/checkout/guard';
import { fillUnlocked } from '../../operations/checkout/work-tree';
import { Tally } from '../../runtime/tally';
import { uncancellable } from '../../runtime/task';

/** The paths that git will write or remove, each with the version that it returns to. */
async function targetsOf(dataset: Dataset, operation: Operation): Promise<Target[]> {
  const start = await resolveCommit(dataset, await startOf(dataset, operation));
  const moves = start ? await diffTrees(dataset, 'HEAD', start) : [];
  if (operation === 'bisect') return moves;
  // Only a rebase also resets what is not staged, and with it the files that git was told not to look at.
  const reset = (await scanDataset(dataset)).filter(
    ({ subdataset, conflict, head, index }) => !subdataset && (conflict || !sameEntry(head, index)),
  );
  const unstaged = operation === 'rebase' ? await indexEntries(dataset) : [];
  const all = [
    ...unstaged.map(({ path }) => ({ path, after: null })),
    ...reset.map(({ path, head }) => ({ path, after: head })),
    ...moves,
  ];
  return [...new Map(all.map((target) => [target.path, target])).values()];
}

/** Commits that were made on the way may hold work of their own, and only the reflog would know them. */
async function keepCommits(dataset: Dataset, left: string, tally: Tally): Promise<void> {
  const [alone] = await commitIds(dataset, { tips: [left], except: ['HEAD'], exceptNamed: true, limit: 1 });
  if (!alone) return;
  const name = `kept-${left.slice(0, 8)}`;
  await addBranch(dataset, name, left);
  tally.note(`The commits that were made on the way are kept on the branch ${name}.`);
}

async function operationIn(dataset: Dataset): Promise<Operation | null> {
  return unfinishedIn(dataset) ?? ((await conflictedFiles(dataset)).length > 0 ? 'conflicts' : null);
}

export function abortUnfinishedOperation(params: Parsed<'merge.abort'>): Promise<Result<'merge.abort'>> {
  const dataset = openDataset(params.dataset);
  const tally = new Tally();
  return withWriteLock(dataset, async () => {
    const operation = await operationIn(dataset);
    if (!operation) return { done: 0, skipped: 1, failures: [] };
    const title =
      operation === 'conflicts'
        ? 'Left by undone conflicts'
        : `Left by an aborted ${OPERATION_NAMES[operation]}`;
    const [left, targets] = [await resolveCommit(dataset, 'HEAD'), await targetsOf(dataset, operation)];
    await uncancellable(async () => {
      await guardTargets(keepingIn(dataset, title, tally), dataset, targets);
      await refreshIndex(dataset);
      await abortOperation(dataset, operation);
      if (left) await keepCommits(dataset, left, tally);
      const paths = new Set(targets.map(({ path }) => path));
      await fillUnlocked(
        dataset,
        (await indexEntries(dataset)).filter(({ path }) => paths.has(path)),
      );
    });
    if ((await operationIn(dataset)) === operation) throw unfinishedError(dataset, operation);
    tally.done++;
    return tally.report();
  });
}
