import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { task } from '../runtime/task';
import { readTextIfPresent } from './files';

type Guard = (folder: string) => Promise<void>;

const replaced = new AsyncLocalStorage<Guard>();

/** Awaited before a program that needs trust runs in a folder. It throws if the user does not trust the folder. */
export async function passGuard(folder: string): Promise<void> {
  await (replaced.getStore() ?? task().connection.requireTrust)?.(folder);
}

/** Runs `work` with another guard than that of its connection. */
export function withGuard<T>(guard: Guard, work: () => Promise<T>): Promise<T> {
  return replaced.run(guard, work);
}

/** For work on a folder that passed the guard under another name. */
export function withoutAskingAgain<T>(work: () => Promise<T>): Promise<T> {
  return withGuard(async () => {}, work);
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
