import { readlink } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fixBy } from '@shared/contract/fix';
import { hasCode, LadingError } from '@shared/errors';
import { throwIfCancelled } from '../runtime/task';
import { entryAt, namesIn, readTextIfPresent } from '../system/files';
import { run } from '../system/spawn';
import type { Dataset } from './dataset';

const PATIENCE_MS = 3000;

export const lockOf = (dataset: Dataset): string => join(dataset.gitDir, 'index.lock');

/** git closes the lock file while an editor is open, so any git that works in the dataset counts as a holder. */
export async function holderOf(dataset: Dataset): Promise<string | null> {
  const lock = lockOf(dataset);
  // Windows itself refuses to delete a file that is open.
  if (process.platform === 'win32') return null;
  if (process.platform !== 'linux') {
    const open = await run('lsof', ['-t', '--', lock], { okCodes: [0, 1], logged: false });
    const inside = await run('lsof', ['-t', '-a', '-c', 'git', '-d', 'cwd', '--', dataset.root], {
      okCodes: [0, 1],
      logged: false,
    });
    return (open.text || inside.text).split('\n')[0] || null;
  }
  const owner = entryAt(lock)?.uid;
  for (const pid of (await namesIn('/proc')).filter((name) => /^\d+$/.test(name)))
    if (await mayHold(pid, dataset, owner)) return pid;
  return null;
}

/** Linux shows little but the name of another user's process, so each git of the lock's owner may be the holder. */
async function mayHold(pid: string, dataset: Dataset, owner?: number): Promise<boolean> {
  const folder = `/proc/${pid}`;
  const isGit = async (): Promise<boolean> =>
    (await readTextIfPresent(`${folder}/comm`).catch(() => null))?.startsWith('git') ?? false;
  const cwd = await readlink(`${folder}/cwd`).catch((error) => (hasCode(error, 'EACCES') ? null : ''));
  if (cwd === null) return (await isGit()) && entryAt(folder)?.uid === owner;
  if (!`${cwd}${sep}`.startsWith(`${dataset.root}${sep}`)) return false;
  if (await isGit()) return true;
  // The process may end at any moment.
  for (const fd of await namesIn(`${folder}/fd`).catch(() => []))
    if ((await readlink(`${folder}/fd/${fd}`).catch(() => '')) === lockOf(dataset)) return true;
  return false;
}

export function inUse(dataset: Dataset, pid: string): LadingError {
  return new LadingError(
    'locked',
    `Another program (process ${pid}) holds ${lockOf(dataset)}. Try again when it has finished.`,
  );
}

/** Waits briefly for another git to finish, then names the lock. */
export async function awaitIndexLock(dataset: Dataset): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  while (entryAt(lockOf(dataset))) {
    throwIfCancelled();
    if (Date.now() < deadline) {
      await sleep(50);
      continue;
    }
    const holder = await holderOf(dataset);
    if (holder) throw inUse(dataset, holder);
    throw new LadingError(
      'locked',
      `${lockOf(dataset)} was left behind: no program on this machine holds it.`,
      {
        fix: fixBy('Clear the lock', 'dataset.clearLock', { dataset: dataset.root }),
      },
    );
  }
}
