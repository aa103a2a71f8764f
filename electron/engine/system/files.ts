import { randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  type Dirent,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { chmod, mkdir, readdir, readFile, rm, statfs, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { hasCode, LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { decodeKeepingBytes, native } from './raw-bytes';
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
    return lstatSync(native(path), { throwIfNoEntry: false });
  } catch (error) {
    return orMissing(error, undefined);
  }
}

/** What a path leads to, through links. Unlike `existsSync`, it throws where it cannot look. */
export function targetAt(path: string): Stats | undefined {
  try {
    return statSync(native(path), { throwIfNoEntry: false });
  } catch (error) {
    return orMissing(error, undefined);
  }
}

/** Changes whenever the file or folder is written or replaced. It is empty only where there is none. */
export function stampOf(path: string): string {
  try {
    const stats = statSync(native(path), { bigint: true, throwIfNoEntry: false });
    return stats ? `${stats.ino}:${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}` : '';
  } catch (error) {
    return isAbsence(error) ? '' : 'unreadable';
  }
}

const TEXT_LIMIT = 100e6;
/** Up to this size, handing a file's four calls to a thread costs several times what making them does. */
const AT_ONCE_BYTES = 65_536;

/** For settings and notes. In a folder from elsewhere, such a name may stand for a pipe or a device, which never ends. */
export async function readTextIfPresent(path: string): Promise<string | null> {
  try {
    const found = statSync(native(path));
    if (!found.isFile()) throw new LadingError('not-a-file', `${path} is not a file.`);
    if (found.size > TEXT_LIMIT)
      throw new LadingError(
        'too-large',
        `${path} is larger than the ${formatBytes(TEXT_LIMIT)} that Lading reads of such a file.`,
      );
    return found.size <= AT_ONCE_BYTES
      ? readFileSync(native(path), 'utf8')
      : await readFile(native(path), 'utf8');
  } catch (error) {
    return orMissing(error, null);
  }
}

/** Node garbles a name that is not UTF-8, unless it is asked for the bytes. */
function exactNames(folder: string, names: string[]): string[] {
  if (!names.some((name) => name.includes('\ufffd'))) return names;
  return readdirSync(native(folder), 'buffer').map((name) => decodeKeepingBytes(name));
}

/** A folder's children with their types, and with their exact names. It throws if there is no such folder. */
export function childrenIn(folder: string): Dirent[] {
  const children = readdirSync(native(folder), { withFileTypes: true });
  if (!children.some(({ name }) => name.includes('\ufffd'))) return children;
  return readdirSync(native(folder), { withFileTypes: true, encoding: 'buffer' }).map((child) =>
    Object.assign(child as unknown as Dirent, { name: decodeKeepingBytes(child.name) }),
  );
}

/** The text of a symbolic link. */
export function linkAt(path: string): string {
  return decodeKeepingBytes(readlinkSync(native(path), 'buffer'));
}

/** As `namesIn`, but synchronous, which is several times faster in bulk. */
export function namesNow(folder: string): string[] {
  try {
    return exactNames(folder, readdirSync(native(folder)));
  } catch (error) {
    return orMissing(error, []);
  }
}

export function namesIn(folder: string): Promise<string[]> {
  return readdir(native(folder))
    .then((names) => exactNames(folder, names))
    .catch((error) => orMissing(error, []));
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
    if (content.length <= AT_ONCE_BYTES) writeFileSync(temporary, content, { mode });
    else await writeFile(temporary, content, { mode });
    await renamePatiently(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

async function makeFoldersWritable(folder: string): Promise<void> {
  await chmod(native(folder), 0o700).catch(() => {});
  for (const entry of childrenIn(folder)) {
    if (entry.isDirectory()) await makeFoldersWritable(join(folder, entry.name));
  }
}

/** Deletes a tree, git-annex's write-protected folders included. Links are not followed. */
export async function removeTree(path: string): Promise<void> {
  if (entryAt(path)?.isDirectory()) await makeFoldersWritable(path);
  await rm(native(path), { recursive: true, force: true, maxRetries: 3 });
}

export async function freeBytes(path: string): Promise<number | null> {
  const disk = await statfs(path).catch(() => null);
  return disk && disk.bavail * disk.bsize;
}

export function mayAccess(path: string, how: 'read' | 'write'): boolean {
  try {
    accessSync(native(path), how === 'read' ? constants.R_OK : constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Whether another user owns it. Only the owner may change a file's permissions, whatever they are. */
export function isOthers({ uid }: Stats): boolean {
  return uid !== (process.getuid?.() ?? uid);
}
