import { availableParallelism } from 'node:os';
import pMap from 'p-map';
import { throwIfCancelled } from './task';

/** How many datasets one job works on at once. Much of git's time is waiting, so it exceeds the cores. */
export const DATASETS_AT_ONCE = Math.min(8, availableParallelism() * 2);

/** Maps with bounded concurrency. On an error it starts no more and waits for those under way, so none is left running. */
export async function inParallel<T, R>(
  items: Iterable<T>,
  work: (item: T) => Promise<R>,
  concurrency = DATASETS_AT_ONCE,
): Promise<R[]> {
  const errors: unknown[] = [];
  const guarded = async (item: T): Promise<R | undefined> => {
    try {
      throwIfCancelled();
      return errors.length === 0 ? await work(item) : undefined;
    } catch (error) {
      errors.push(error);
      return undefined;
    }
  };
  const results = await pMap(items, guarded, { concurrency });
  if (errors.length > 0) throw errors[0];
  return results as R[];
}
