import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { task } from '../runtime/task';
import { readTextIfPresent } from './files';

const answered = new AsyncLocalStorage<true>();

/** Awaited before a program that needs trust runs in a folder. It throws if the user does not trust the folder. */
export async function passGuard(folder: string): Promise<void> {
  if (!answered.getStore()) await task().connection.requireTrust?.(folder);
}

/** For work on a folder that passed the guard under another name. */
export function withoutAskingAgain<T>(work: () => Promise<T>): Promise<T> {
  return answered.run(true, work);
}

/**
 * Awaited before plumbing, whose environment it adds to. In a partial clone, reading a missing object fetches it
 * through whatever program the settings name. A query never may, and a job only with the user's trust.
 */
export async function guardPlumbing(repository: {
  root: string;
  gitDir?: string;
  commonDir?: string;
}): Promise<Record<string, string>> {
  const { root, gitDir, commonDir } = repository;
  // git knows GIT_NO_LAZY_FETCH only since its releases of May 2024.
  if (task().kind === 'query') return { GIT_ALLOW_PROTOCOL: 'none' };
  if (task().connection.requireTrust && gitDir && commonDir) {
    const settings = (await readTextIfPresent(join(commonDir, 'config'))) ?? '';
    if (/promisor|partialclone|include/i.test(settings) || existsSync(join(gitDir, 'config.worktree')))
      await passGuard(root);
  }
  return {};
}
