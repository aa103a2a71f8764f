import { LadingError } from '@shared/errors';
import { task, withTask } from '../jobs/task';
import { freeBytes } from '../system/files';

const LOOK_EVERY_MS = 4000;
const FULL_BYTES = 256_000;

/**
 * git-annex with `--jobs` can wait for ever after a write failed. So `work` is ended once the disk of `folder` is
 * full and `work` has stopped giving signs of life.
 */
export async function unlessStuckOnFullDisk<T>(
  folder: string,
  work: (alive: () => void) => Promise<T>,
): Promise<T> {
  const { signal } = task();
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  let silent = false;
  const timer = setInterval(async () => {
    const wasSilent = silent;
    silent = true;
    if (wasSilent && ((await freeBytes(folder)) ?? FULL_BYTES) < FULL_BYTES) abort();
  }, LOOK_EVERY_MS);
  if (signal.aborted) abort();
  signal.addEventListener('abort', abort);
  try {
    return await withTask({ signal: stop.signal }, () =>
      work(() => {
        silent = false;
      }),
    );
  } catch (error) {
    throw stop.signal.aborted && !signal.aborted
      ? new LadingError('disk-full', `The disk of ${folder} is full.`)
      : error;
  } finally {
    clearInterval(timer);
    signal.removeEventListener('abort', abort);
  }
}
