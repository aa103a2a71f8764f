import { join } from 'node:path';
import { task, throwIfCancelled, withTask } from '../runtime/task';
import { Turns } from '../runtime/turns';
import { withClaim } from '../system/claims';
import { passGuard } from '../system/guard';
import { hasUnrecorded, recordEarlierArrivals } from './arrivals';
import { type Dataset, datasetAt, readableDatasetAt, realPath } from './dataset';
import { recoverHeldFiles } from './held-files';
import { awaitIndexLock } from './index-lock';

const writers = new Turns();

/** Linked work trees share their branches and their annex, and so their lock. */
function lockedFolder(root: string): string {
  return realPath(readableDatasetAt(root)?.commonDir ?? join(root, '.git'));
}

/**
 * Runs `work` as the only writer of a dataset among all Ladings, or, within this one, of the folder that is about to
 * become one. It may be nested.
 * To rule out deadlock, never ask for a superdataset's lock while holding one of its subdatasets'.
 */
export async function withWriteLock<T>({ root }: Pick<Dataset, 'root'>, work: () => Promise<T>): Promise<T> {
  const { locks, waiting } = task();
  if (locks.has(root)) return work();
  const folder = lockedFolder(root);
  const write = async (dataset: Dataset | null): Promise<T> => {
    if (dataset) await awaitIndexLock(dataset);
    if (dataset) await recoverHeldFiles(dataset);
    return withTask({ locks: new Set([...locks, root, folder]) }, async () => {
      // The note stays if this fails, and a job that needs no git-annex can go on.
      if (dataset && hasUnrecorded(dataset) && !locks.has(folder))
        await recordEarlierArrivals(dataset).catch(throwIfCancelled);
      return work();
    });
  };
  if (locks.has(folder)) return write(datasetAt(root));
  const queued = writers.isTaken(folder);
  if (queued) waiting('another job in this dataset');
  return writers.take(folder, async () => {
    if (queued) waiting(null);
    const dataset = datasetAt(root);
    if (!dataset) return write(null);
    await passGuard(root);
    return withClaim(dataset.commonDir, () => write(dataset), waiting);
  });
}
