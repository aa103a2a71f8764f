import { inParallel } from '../../runtime/parallel';
import { retrying } from '../../runtime/retry';
import { throwIfCancelled } from '../../runtime/task';
import type { ContentPlace } from './place';

export interface VisitOptions {
  /** The user's own limit on how many run at once. */
  jobs?: number;
  /** The work moves content, so large keys leave less room for others. */
  moves?: boolean;
}

/**
 * Does `work` for each key, as many at once as the server bears, and again after passing faults.
 * Returns the last error of each key that failed. A cancel is thrown.
 */
export async function visit(
  place: ContentPlace,
  keys: string[],
  work: (key: string) => Promise<void>,
  { jobs }: VisitOptions = {},
): Promise<Map<string, unknown>> {
  const errors = new Map<string, unknown>();
  const one = (key: string): Promise<unknown> =>
    retrying(() => work(key)).catch((error) => errors.set(key, error));
  await inParallel(keys, one, jobs ?? place.mostAtOnce);
  throwIfCancelled();
  return errors;
}
