import { setTimeout as sleep } from 'node:timers/promises';
import type { ErrorCode } from '@shared/error-codes';
import { hasCode, LadingError } from '@shared/errors';
import { cancelled, task } from './task';

/** The pauses before each further try. */
export const PAUSES_MS = {
  /** A server that has never answered is most often out of reach for good, and the user should soon hear of it. */
  unreachable: [200, 600],
  usual: [250, 500, 1000, 2000, 4000],
  /** One that has been sending comes back when the Wi-Fi does. */
  interrupted: [250, 500, 1000, 2000, 4000, 8000, 15_000],
};

/** A server that asks for a longer wait is given up, and the next source is tried. */
const LONGEST_WAIT_MS = 120_000;

/** A server's "not now". `waitMs` is its `Retry-After`. */
export class ServerBusy extends LadingError {
  constructor(
    message: string,
    readonly waitMs?: number,
  ) {
    super('server-busy', message);
  }
}

/** The faults after which the same request may well succeed a little later. */
export const PASSING: readonly ErrorCode[] = ['server-busy', 'connection-lost', 'unreachable'];

export const isPassing = (error: unknown): boolean => hasCode(error, ...PASSING);

/** How long to wait after the failure with this number, counted from 0; `null` if it is time to give up. */
export function pauseAfter(error: unknown, failures: number, wasSending = false): number | null {
  if (!isPassing(error)) return null;
  const { interrupted, unreachable, usual } = PAUSES_MS;
  const isBusy = hasCode(error, 'server-busy');
  const pauses = wasSending && !isBusy ? interrupted : hasCode(error, 'unreachable') ? unreachable : usual;
  const pause = pauses[failures];
  const asked = (error instanceof ServerBusy && error.waitMs) || 0;
  if (pause === undefined || asked > LONGEST_WAIT_MS) return null;
  // Requests that failed together should not come back together.
  return Math.max(asked, pause * (0.75 + Math.random() / 2));
}

export function logRetry(error: unknown, ms: number): void {
  task().log(`${(error as Error).message} Trying again in ${(ms / 1000).toFixed(1)} s.`);
}

export function pause(ms: number): Promise<void> {
  return sleep(ms, undefined, { signal: task().signal }).catch(() => Promise.reject(cancelled()));
}

/** Repeats one piece of work after passing faults. For many requests to one server there is `Pace`. */
export async function retrying<T>(work: () => Promise<T>): Promise<T> {
  for (let failures = 0; ; failures++) {
    try {
      return await work();
    } catch (error) {
      const ms = pauseAfter(error, failures);
      if (ms === null) throw error;
      logRetry(error, ms);
      await pause(ms);
    }
  }
}
