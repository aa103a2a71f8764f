import { randomBytes } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { LadingError } from '@shared/errors';
import { task, withTask } from '../runtime/task';
import { entryAt, readTextIfPresent } from './files';

const LOOK_EVERY_MS = 4000;
const NEEDED_BYTES = 256_000;

/** Where a file is not taken for one of the user's. */
async function hiddenPlace(folder: string): Promise<string> {
  const own = join(folder, '.git');
  const found = entryAt(own);
  if (!found?.isFile()) return found ? own : folder;
  return resolve(folder, ((await readTextIfPresent(own)) ?? '').replace('gitdir:', '').trim());
}

/** By writing, since a count of free blocks shows neither a quota nor the blocks kept for root. */
export async function isFull(folder: string): Promise<boolean> {
  const place = await hiddenPlace(folder).catch(() => folder);
  const probe = join(place, `lading-room-${randomBytes(6).toString('hex')}`);
  const full = await writeFile(probe, randomBytes(NEEDED_BYTES)).then(
    () => false,
    // Node has no name for EDQUOT, which is 122 on Linux and 69 on macOS.
    ({ code, errno }: NodeJS.ErrnoException) => code === 'ENOSPC' || errno === -122 || errno === -69,
  );
  await rm(probe, { force: true }).catch(() => {});
  return full;
}

/**
 * On a full disk git-annex retries its database for minutes, as git's filter too, and with `--jobs` it can wait for ever.
 * So `work` is ended once it has stopped giving signs of life and the disk of `folder` is full.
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
    if (wasSilent && (await isFull(folder))) abort();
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
      ? new LadingError(
          'disk-full',
          `The disk of ${folder} is full. git-annex needs a little room even to drop content: delete some other file first.`,
        )
      : error;
  } finally {
    clearInterval(timer);
    signal.removeEventListener('abort', abort);
  }
}
