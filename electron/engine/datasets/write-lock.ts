import { task, withTask } from '../jobs/task';
import { Turns } from '../jobs/turns';
import { passGuard } from '../system/guard';
import { type Dataset, datasetAt } from './dataset';
import { recoverHeldFiles } from './held-files';
import { awaitIndexLock } from './index-lock';

const writers = new Turns();

/**
 * Runs `work` as the only writer of a dataset, or of the folder that is about to become one. It may be nested.
 * To rule out deadlock, never ask for a superdataset's lock while holding one of its subdatasets'.
 */
export function withWriteLock<T>({ root }: Pick<Dataset, 'root'>, work: () => Promise<T>): Promise<T> {
  const { locks, waiting } = task();
  if (locks.has(root)) return work();
  const queued = writers.isTaken(root);
  if (queued) waiting(true);
  return writers.take(root, async () => {
    if (queued) waiting(false);
    const dataset = datasetAt(root);
    if (dataset) {
      await passGuard(root);
      await awaitIndexLock(dataset);
      await recoverHeldFiles(dataset);
    }
    return withTask({ locks: new Set([...locks, root]) }, work);
  });
}
