import { AsyncLocalStorage } from 'node:async_hooks';
import { setMaxListeners } from 'node:events';
import type { Get } from '@shared/contract/job';
import type { Method } from '@shared/contract/method';
import { LadingError } from '@shared/errors';
import { type Connection, UNATTENDED } from './connection';

export interface Work {
  bytes?: number;
  items?: number;
}

/** The call that the running code belongs to. It follows `await`, so no function has to pass it on. */
export interface Task {
  /** A query changes no dataset and fetches nothing. */
  kind: Method['kind'];
  /** The dataset that a job was called for. */
  dataset?: string;
  connection: Connection;
  signal: AbortSignal;
  /** Added to the environment of every process that the task starts. */
  env: Record<string, string>;
  /** Roots and git folders of the datasets whose write lock the task holds. */
  locks: ReadonlySet<string>;
  log(line: string): void;
  phase(text: string): void;
  /** Adds to the work that lies ahead. Parallel branches each add their own. */
  expect(work: Work): void;
  advance(work: Work): void;
  /** Says which files are about to be got, so that a window can mark them. */
  getting(get: Get): void;
  /** Says whom the task is waiting for, and `null` when it goes on. */
  waiting(whom: string | null): void;
}

const ignore = (): void => {};
const never = new AbortController().signal;
setMaxListeners(0, never);

const unwatched: Task = {
  kind: 'job',
  connection: UNATTENDED,
  signal: never,
  env: {},
  locks: new Set(),
  log: ignore,
  phase: ignore,
  expect: ignore,
  advance: ignore,
  getting: ignore,
  waiting: ignore,
};

const storage = new AsyncLocalStorage<Task>();

export function task(): Task {
  return storage.getStore() ?? unwatched;
}

/** Runs `work` as the current task with some of its parts replaced. */
export function withTask<T>(changes: Partial<Task>, work: () => Promise<T>): Promise<T> {
  if (changes.signal) setMaxListeners(0, changes.signal);
  return storage.run({ ...task(), ...changes }, work);
}

export function runQuery<T>(
  connection: Connection,
  work: () => Promise<T>,
  signal = never,
  phase: Task['phase'] = ignore,
): Promise<T> {
  return withTask({ ...unwatched, kind: 'query', connection, signal, phase }, work);
}

/** For clean-up, and for work that other callers share: a cancel does not reach it. */
export function uncancellable<T>(work: () => Promise<T>): Promise<T> {
  return withTask({ signal: never }, work);
}

export function cancelled(): LadingError {
  return new LadingError('cancelled', 'Cancelled.');
}

export function throwIfCancelled(): void {
  if (task().signal.aborted) throw cancelled();
}

/** Waits for `promise`, or until the task is cancelled. */
export function orCancel<T>(promise: Promise<T>): Promise<T> {
  const { signal } = task();
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(cancelled());
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
