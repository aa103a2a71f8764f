import { randomUUID } from 'node:crypto';
import { lstatSync, readdirSync, type Stats, statSync } from 'node:fs';
import { chmod, mkdir, readdir, readFile, rm, statfs, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { hasCode, LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { renamePatiently } from './rename';

/** Whether a file system error says that nothing is at the path. Any other says only that it could not be looked at. */
export function isAbsence(error: unknown): boolean {
  return hasCode(error, 'ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG');
}

/** `fallback` for absence; any other error is thrown on. */
export function orMissing<T>(error: unknown, fallback: T): T {
  if (isAbsence(error)) return fallback;
  throw error;
}

/** The entry itself, not what it links to. Synchronous, because that is several times faster in bulk. */
export function entryAt(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch (error) {
    return orMissing(error, undefined);
  }
}

/** What a path leads to, through links. Unlike `existsSync`, it throws where it cannot look. */
export function targetAt(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    return orMissing(error, undefined);
  }
}

/** Changes whenever the file or folder is written or replaced. It is empty only where there is none. */
export function stampOf(path: string): string {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats ? `${stats.ino}:${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}` : '';
  } catch (error) {
    return isAbsence(error) ? '' : 'unreadable';
  }
}

const TEXT_LIMIT = 100e6;

/** For settings and notes. In a folder from elsewhere, such a name may stand for a pipe or a device, which never ends. */
export async function readTextIfPresent(path: string): Promise<string | null> {
  try {
    const found = statSync(path);
    if (!found.isFile()) throw new LadingError('not-a-file', `${path} is not a file.`);
    if (found.size > TEXT_LIMIT)
      throw new LadingError(
        'too-large',
        `${path} is larger than the ${formatBytes(TEXT_LIMIT)} that Lading reads of such a file.`,
      );
    return await readFile(path, 'utf8');
  } catch (error) {
    return orMissing(error, null);
  }
}

/** As `namesIn`, but synchronous, which is several times faster in bulk. */
export function namesNow(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    return orMissing(error, []);
  }
}

export function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch((error) => orMissing(error, []));
}

/** A reader sees the old content or the new, never a part. */
export async function writeAtomically(
  path: string,
  content: string | Uint8Array,
  mode = 0o666,
): Promise<void> {
  if (!targetAt(dirname(path))) await mkdir(dirname(path), { recursive: true });
  const temporary = `${path}.${randomUUID()}.tmp`;
  try {
    await writeFile(temporary, content, { mode });
    await renamePatiently(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

async function makeFoldersWritable(folder: string): Promise<void> {
  await chmod(folder, 0o700).catch(() => {});
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) await makeFoldersWritable(join(folder, entry.name));
  }
}

/** Deletes a tree, git-annex's write-protected folders included. Links are not followed. */
export async function removeTree(path: string): Promise<void> {
  if (entryAt(path)?.isDirectory()) await makeFoldersWritable(path);
  await rm(path, { recursive: true, force: true, maxRetries: 3 });
}

export async function freeBytes(path: string): Promise<number | null> {
  const disk = await statfs(path).catch(() => null);
  return disk && disk.bavail * disk.bsize;
}

/** Whether another user owns it. Only the owner may change a file's permissions, whatever they are. */
export function isOthers({ uid }: Stats): boolean {
  return uid !== (process.getuid?.() ?? uid);
}
