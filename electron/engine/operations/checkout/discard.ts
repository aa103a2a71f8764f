import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { joinPath } from '@shared/paths';
import { isMerging, unfinishedMerge } from '../../git/merge';
import { openDataset } from '../../model/dataset';
import type { Change } from '../../model/status/scan';
import { type Chosen, selectChanges } from '../../model/status/select';
import { installedAt } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { Tally } from '../../runtime/tally';
import { entryAt } from '../../system/files';
import { setAside } from './aside';
import { blockedAbove, pathTaken, pruneEmptyFolders, putInPlace } from './work-tree';

/** A subdataset holds history of its own, which a discard must not touch. */
function discardable({ dataset, prefix, changes }: Chosen, tally: Tally): Change[] {
  if (changes.length > 0 && isMerging(dataset)) {
    tally.fail(prefix, unfinishedMerge(dataset));
    return [];
  }
  const stays = ({ subdataset, path }: Change): boolean => subdataset && installedAt(dataset, path) !== null;
  const staying = changes.filter(stays);
  for (const { path } of staying) {
    tally.skipped++;
    tally.note(
      `The subdataset ${joinPath(prefix, path)} stays where it is: discarding does not undo its saved history.`,
    );
  }
  // A subdataset that was added or renamed needs its entry, and its old name must not come back without one.
  const keepsEntries = staying.some(({ head, index }) => !head && index);
  const isEntry = ({ path, subdataset }: Change): boolean => subdataset || path === '.gitmodules';
  return changes.filter((change) => !stays(change) && !(keepsEntries && isEntry(change)));
}

async function putBack({ dataset, prefix }: Chosen, changes: Change[], tally: Tally): Promise<void> {
  await pruneEmptyFolders(
    dataset,
    changes.map(({ path }) => path),
  );
  const free = changes.filter(({ path, head }) => {
    const obstacle = head && (blockedAbove(dataset, path) ?? (entryAt(join(dataset.root, path)) && path));
    if (obstacle) tally.fail(joinPath(prefix, path), pathTaken(joinPath(prefix, obstacle)));
    return !obstacle;
  });
  await putInPlace(
    dataset,
    free.map(({ path, head, index }) => ({ path, before: index, after: head })),
  );
  tally.done += free.length;
}

export function discardChanges(params: Parsed<'changes.discard'>): Promise<Result<'changes.discard'>> {
  const top = openDataset(params.dataset);
  const tally = new Tally();
  return withWriteLock(top, async () => {
    const all = (await selectChanges(top, params, tally)).map((chosen) => ({
      chosen,
      changes: discardable(chosen, tally),
    }));
    await setAside(
      top,
      'Discarded',
      all.flatMap(({ chosen: { dataset, prefix }, changes }) =>
        changes.map(({ path, index, state }) => ({
          dataset,
          prefix,
          path,
          staged: index,
          gone: state === 'deleted',
        })),
      ),
    );
    for (const { chosen, changes } of all.filter(({ changes }) => changes.length > 0))
      await tally.attempt(chosen.prefix, () =>
        withWriteLock(chosen.dataset, () => putBack(chosen, changes, tally)),
      );
    return tally.report();
  });
}
