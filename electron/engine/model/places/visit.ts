import { keySize } from '../../annex/keys';
import { addTo } from '../../runtime/groups';
import { paceOf } from '../../runtime/pace';
import { inParallel } from '../../runtime/parallel';
import { task, throwIfCancelled } from '../../runtime/task';
import type { ContentPlace } from './place';

const LARGE_BYTES = 16_000_000;
const SERVERS_AT_ONCE = 4;

export interface VisitOptions {
  /** The user's own limit on how many run at once. */
  jobs?: number;
  /** The work moves content, so only a few large keys run at once. */
  moves?: boolean;
}

/**
 * Does `work` for each key, as many at once as the server bears, and again after passing faults. A transfer calls
 * `advanced` when it has come further than before. Returns the last error of each key that failed. A cancel is thrown.
 */
export async function visit(
  place: ContentPlace,
  keys: string[],
  work: (key: string, advanced: () => void) => Promise<void>,
  { jobs, moves }: VisitOptions = {},
): Promise<Map<string, unknown>> {
  const errors = new Map<string, unknown>();
  const { signal } = task();

  async function visitServer([server, own]: [string, string[]]): Promise<void> {
    const pace = paceOf(server, place.mostAtOnce);
    let [first, last] = [0, own.length - 1];
    const worker = async (): Promise<void> => {
      while (first <= last && !signal.aborted) {
        // Neighbours often fail together, so keys from the far end tell whether the whole server is down.
        const key = own[pace.isInDoubt ? last-- : first++] ?? '';
        const isLarge = moves && (keySize(key) ?? 0) > LARGE_BYTES;
        await pace
          .run({ work: (advanced) => work(key, advanced), isLarge })
          .catch((error) => errors.set(key, error));
      }
    };
    await Promise.all(Array.from({ length: Math.min(jobs ?? place.mostAtOnce, own.length) }, worker));
  }

  const byServer = new Map<string, string[]>();
  for (const key of keys) addTo(byServer, place.serverOf(key), key);
  await inParallel(byServer, visitServer, jobs ? 1 : SERVERS_AT_ONCE);
  throwIfCancelled();
  return errors;
}
