import { rename } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '@shared/errors';
import { native } from './raw-bytes';

const PAUSES_MS = [20, 50, 100, 200, 400, 800, 1600];

/** How long to wait before the next try; `undefined` to give up. */
export function pauseBeforeRetry(platform: string, error: unknown, failures: number): number | undefined {
  return platform === 'win32' && hasCode(error, 'EPERM', 'EACCES', 'EBUSY') ? PAUSES_MS[failures] : undefined;
}

/** Windows moves nothing that is open, and its virus scanner and search index open every new file for a moment. */
export async function renamePatiently(from: string, to: string): Promise<void> {
  for (let failures = 0; ; failures++) {
    try {
      return await rename(native(from), native(to));
    } catch (error) {
      const pause = pauseBeforeRetry(process.platform, error, failures);
      if (pause === undefined) throw error;
      await sleep(pause);
    }
  }
}
