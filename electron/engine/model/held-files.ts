import { randomUUID } from 'node:crypto';
import { linkSync } from 'node:fs';
import { chmod, copyFile, mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cleanPath } from '@shared/paths';
import { entryAt, namesIn, namesNow, readTextIfPresent } from '../system/files';
import { isRunning } from '../system/process-groups';
import { native } from '../system/raw-bytes';
import type { Dataset } from './dataset';
import { locate } from './locate';

// `git annex add` moves a file into the annex before it links it. Killed in between, it leaves no file; on a
// full disk it leaves a truncated one. So each file is held by a hard link, which takes no room, until it is safe.

const VERSION = 1;
const COMPARED_BYTES = 65_536;

const holdsOf = (dataset: Dataset): string => join(dataset.gitDir, 'lading', 'held');

async function startOf(file: string, length: number): Promise<Buffer> {
  const handle = await open(native(file));
  try {
    return (await handle.read(Buffer.alloc(length), 0, length, 0)).buffer;
  } finally {
    await handle.close();
  }
}

/** Whether the file is gone, or only a beginning of what is held. Anything else is a link, or the user's later work. */
async function isHarmed(file: string, held: string): Promise<boolean> {
  const [now, before] = [entryAt(file), entryAt(held)];
  if (!before?.isFile()) return false;
  if (!now) return entryAt(join(file, '..'))?.isDirectory() ?? false;
  if (!now.isFile() || now.size >= before.size) return false;
  const length = Math.min(now.size, COMPARED_BYTES);
  return (await startOf(file, length)).equals(await startOf(held, length));
}

async function putBack(held: string, file: string): Promise<void> {
  await rename(held, native(file));
  try {
    // The annex may hold this same inode, so only a copy may become writable. With no room for one, it stays read-only.
    await copyFile(native(file), held);
    await chmod(held, (entryAt(held)?.mode ?? 0o444) | 0o200);
    await rename(held, native(file));
  } catch {
    await rm(held, { force: true });
  }
}

async function release(dataset: Dataset, folder: string, paths: string[]): Promise<void> {
  for (const [index, path] of paths.entries()) {
    const [held, file] = [join(folder, String(index)), join(dataset.root, cleanPath(path))];
    // `locate` refuses a path that leads out through a link.
    if ((await isHarmed(file, held)) && (await locate(dataset, path))) await putBack(held, file);
  }
  await rm(folder, { recursive: true, force: true });
}

/** Runs `work`, and puts back any of these files that it leaves missing or truncated. `work` learns where each is held. */
export async function holdingFiles<T>(
  dataset: Dataset,
  paths: string[],
  work: (held: string[]) => Promise<T>,
): Promise<T> {
  const folder = join(holdsOf(dataset), `${process.pid}-${randomUUID()}`);
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(join(folder, 'paths.json'), JSON.stringify({ version: VERSION, paths }));
    for (const [index, path] of paths.entries()) {
      try {
        if (entryAt(join(dataset.root, path))?.isFile())
          linkSync(native(join(dataset.root, path)), join(folder, String(index)));
      } catch {
        // A file system without hard links has no symlinks either, and there git-annex leaves files in place.
      }
    }
    return await work(paths.map((_, index) => join(folder, String(index))));
  } finally {
    await release(dataset, folder, paths);
  }
}

/** Finishes `holdingFiles` for a Lading that was killed. */
export async function recoverHeldFiles(dataset: Dataset): Promise<void> {
  for (const name of namesNow(holdsOf(dataset))) {
    if (isRunning(Number.parseInt(name, 10))) continue;
    const folder = join(holdsOf(dataset), name);
    // The list is complete before the first link is made.
    const linked = (await namesIn(folder)).length > 1;
    const list = linked
      ? JSON.parse((await readTextIfPresent(join(folder, 'paths.json'))) ?? '{}')
      : { version: VERSION, paths: [] };
    if (list.version === VERSION) await release(dataset, folder, list.paths);
  }
}
