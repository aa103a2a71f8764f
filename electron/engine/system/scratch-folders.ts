import { readlinkSync } from 'node:fs';
import { lstat, mkdir, mkdtemp, realpath } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { task } from '../runtime/task';
import { digestOf } from './digest';
import { namesIn, removeTree } from './files';
import { isRunning } from './process-groups';

// A killed process cannot clear up. So a scratch folder's name says whose it is, and a later process deletes it.

/** A process id means something only on one machine, and there only in one container. */
function machineTag(): string {
  let namespace = '';
  try {
    namespace = readlinkSync('/proc/self/ns/pid');
  } catch {
    // Only Linux has them.
  }
  return digestOf(`${hostname()} ${namespace}`, 'sha1').slice(0, 8);
}

/** The start of a name for `mkdtemp`. */
export function scratchPrefix(kind: string): string {
  return `${kind}-${machineTag()}-${process.pid}-`;
}

/** The process that gave a name of this kind; `null` for any other name, and for one from another machine. */
export function localOwner(name: string, kind: string): number | null {
  const start = `${kind}-${machineTag()}-`;
  const pid = name.startsWith(start) && /^(\d+)-\w{6}$/.exec(name.slice(start.length))?.[1];
  return pid ? Number(pid) : null;
}

/** Deletes this user's folders of one kind whose processes are gone. What cannot be deleted waits for the next time. */
export async function sweepScratch(parent: string, kind: string): Promise<void> {
  for (const name of await namesIn(parent).catch(() => [])) {
    const pid = name.startsWith(kind) && localOwner(name, kind);
    if (!pid || isRunning(pid)) continue;
    const found = await lstat(join(parent, name)).catch(() => undefined);
    if (found?.isDirectory() && found.uid === (process.getuid?.() ?? found.uid))
      await removeTree(join(parent, name)).catch(() => {});
  }
}

/** Gives `work` a new folder in `parent`, with links resolved, and deletes it afterwards. */
export async function withScratchFolder<T>(
  parent: string,
  kind: string,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  await mkdir(parent, { recursive: true });
  await sweepScratch(parent, kind);
  const folder = await realpath(await mkdtemp(join(parent, scratchPrefix(kind))));
  try {
    return await work(folder);
  } finally {
    await removeTree(folder).catch(() => task().log(`${folder} could not be removed.`));
  }
}
