import { task, withTask } from '../runtime/task';
import { Turns } from '../runtime/turns';
import { withClaim } from '../system/claims';
import { passGuard } from '../system/guard';
import { type Dataset, datasetAt } from './dataset';
import { recoverHeldFiles } from './held-files';
import { awaitIndexLock } from './index-lock';

const writers = new Turns();

/**
 * Runs `work` as the only writer of a dataset among all Ladings, or, within this one, of the folder that is about to
 * become one. It may be nested.
 * To rule out deadlock, never ask for a superdataset's lock while holding one of its subdatasets'.
 */
export function withWriteLock<T>({ root }: Pick<Dataset, 'root'>, work: () => Promise<T>): Promise<T> {
  const { locks, waiting } = task();
  if (locks.has(root)) return work();
  const locked = (): Promise<T> => withTask({ locks: new Set([...locks, root]) }, work);
  const queued = writers.isTaken(root);
  if (queued) waiting('another job in this dataset');
  return writers.take(root, async () => {
    if (queued) waiting(null);
    const dataset = datasetAt(root);
    if (!dataset) return locked();
    await passGuard(root);
    const write = async (): Promise<T> => {
      await awaitIndexLock(dataset);
      await recoverHeldFiles(dataset);
      return locked();
    };
    return withClaim(dataset.gitDir, write, waiting);
  });
}
