import { closeSync, constants, fstatSync, open, read, rmSync, statSync, writeFileSync } from 'node:fs';
import { appendFile, chmod, copyFile, open as openHandle, rename, rm, rmdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { hasCode, LadingError } from '@shared/errors';
import { throwIfCancelled } from '../../../runtime/task';
import type { OnProgress } from '../place';
import {
  type Download,
  EXTRACT_ARGUMENTS,
  type FullAccess,
  LIST_ARGUMENTS,
  LONGEST_TEXT,
  missing7z,
  SMALL_BYTES,
  type Upload,
} from './access';
import { BUFFER, saveStream } from './counted';
import { DiskSpeed } from './disk-calls';
import type { Surroundings } from './surroundings';

// Plain descriptors cost a fraction of what file handles do, which counts with thousands of small files.
const [openFile, readInto] = [promisify(open), promisify(read)];

function orNull(error: unknown): null {
  if (hasCode(error, 'ENOENT', 'ENOTDIR')) return null;
  throw error;
}

/** `null` if there is no such file. A pipe in its place is refused without waiting for a writer. */
async function withFile<T>(
  path: string,
  work: (file: number, size: number) => Promise<T>,
): Promise<T | null> {
  const file = await openFile(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0)).catch(orNull);
  if (file === null) return null;
  try {
    const found = fstatSync(file);
    if (!found.isFile()) throw new LadingError('not-a-file', `${path} is not a file.`);
    return await work(file, found.size);
  } finally {
    closeSync(file);
  }
}

async function readPart(file: number, start: number, length: number): Promise<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.max(0, length));
  let filled = 0;
  while (filled < length) {
    const { bytesRead } = await readInto(file, buffer, filled, length - filled, start + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return buffer.subarray(0, filled);
}

/** Under another name first: a refusal removes the target, which git-annex is watching. */
async function shareBlocks(from: string, to: string): Promise<boolean> {
  try {
    await copyFile(from, `${to}.shared`, constants.COPYFILE_FICLONE_FORCE);
  } catch {
    return false;
  }
  writeFileSync(to, '');
  await chmod(`${to}.shared`, (await stat(to)).mode).catch(() => {});
  await rename(`${to}.shared`, to);
  return true;
}

/** Unlike the kernel's copy, it can be cancelled, and git-annex can hash the file as it sees it written. */
async function copyInSteps(source: number, to: string, offset: number, progress: OnProgress): Promise<void> {
  const buffer = Buffer.allocUnsafe(4 * BUFFER.highWaterMark);
  const target = await openHandle(to, offset > 0 ? 'a' : 'w');
  try {
    for (let at = offset; ; progress(at)) {
      throwIfCancelled();
      const { bytesRead } = await readInto(source, buffer, 0, buffer.length, at);
      if (bytesRead === 0) return;
      at += (await target.write(buffer, 0, bytesRead)).bytesWritten;
    }
  } finally {
    await target.close();
  }
}

async function copy(from: string, { file, offset, progress }: Omit<Download, 'size'>): Promise<boolean> {
  const copied = withFile(from, async (source, size) => {
    if (size <= SMALL_BYTES) {
      writeFileSync(file, await readPart(source, offset, size - offset), { flag: offset > 0 ? 'a' : 'w' });
    } else if (offset > 0 || !(await shareBlocks(from, file)))
      await copyInSteps(source, file, offset, progress);
    progress(size);
  });
  return (await copied) !== null;
}

/** A store on this machine. */
export class DiskAccess implements FullAccess {
  private readonly unfinished = new Set<string>();
  private readonly transferFolders = new Map<string, Promise<void>>();
  private readonly speed = new DiskSpeed();
  private folderMode = 0o755;
  /** What new folders need beyond what the umask leaves them; `null` if nothing. The first one shows it. */
  private widened?: number | null;

  constructor(
    private readonly root: string,
    private readonly surroundings: Surroundings,
  ) {}

  async readText(path: string): Promise<string | null> {
    return (await this.range(path, 0, LONGEST_TEXT))?.toString() ?? null;
  }

  /** Synchronous, which is several times faster in bulk. */
  async size(path: string): Promise<number | null> {
    try {
      return statSync(join(this.root, path), { throwIfNoEntry: false })?.size ?? null;
    } catch (error) {
      return orNull(error);
    }
  }

  range(path: string, start: number, length: number): Promise<Buffer | null> {
    return withFile(join(this.root, path), (file, size) =>
      readPart(file, start, Math.min(length, size - start)),
    );
  }

  download(path: string, download: Download): Promise<boolean> {
    return copy(join(this.root, path), download);
  }

  async adoptPermissions(folder: string): Promise<void> {
    this.folderMode = ((await stat(join(this.root, folder))).mode & 0o077) | 0o700;
  }

  /** The umask belongs to the whole process, so it stays as it is. */
  private async makeFolders(folder: string): Promise<void> {
    const { folderMode } = this;
    const first = await this.speed.calls.mkdir(folder, { recursive: true, mode: folderMode });
    if (first === undefined || process.platform === 'win32') return;
    if (this.widened === undefined) {
      const { mode } = await stat(first);
      this.widened = (mode & folderMode) === folderMode ? null : (mode & 0o7777) | folderMode;
    }
    for (let at = folder; this.widened && at.length >= first.length; at = dirname(at))
      await this.speed.calls.chmod(at, this.widened).catch(() => {});
  }

  private transferFolder(folder: string): Promise<void> {
    const made = this.transferFolders.get(folder) ?? this.makeFolders(folder);
    this.transferFolders.set(folder, made);
    return made;
  }

  private async fill(part: string, { file, progress }: Upload): Promise<void> {
    const { size } = statSync(file);
    // Node truncates a target that may exist, and ext4 then holds up every other write until it has flushed that file.
    const isFresh =
      size <= SMALL_BYTES &&
      (await this.speed.calls.copyFile(file, part, constants.COPYFILE_EXCL).then(
        () => true,
        () => false,
      ));
    if (isFresh) return progress(size);
    await rm(part, { force: true });
    if (!(await copy(file, { file: part, offset: 0, progress })))
      throw new LadingError('content-absent', 'The content is no longer here.');
  }

  async upload(upload: Upload): Promise<void> {
    const [part, whole] = [join(this.root, upload.temporary), join(this.root, upload.objects, upload.path)];
    this.unfinished.add(part);
    try {
      await this.transferFolder(dirname(part));
      await this.fill(part, upload);
      // Some network file systems refuse this, and have no use for it.
      await this.speed.calls.chmod(part, this.folderMode & 0o666).catch(() => {});
      await upload.vouch?.();
      await this.makeFolders(dirname(whole));
      await this.speed.calls.rename(part, whole);
    } catch (error) {
      this.transferFolders.clear();
      await rm(part, { force: true }).catch(() => {});
      throw error;
    } finally {
      this.unfinished.delete(part);
    }
  }

  async remove(path: string): Promise<void> {
    let at = join(this.root, path);
    // Content that came through an ephemeral clone lies in a write-protected folder.
    await rm(at, { force: true }).catch(async () => {
      await chmod(dirname(at), 0o755);
      await rm(at, { force: true });
    });
    for (let level = 0; level < 3; level++) {
      at = dirname(at);
      await rmdir(at).catch(() => {});
    }
  }

  appendText(path: string, entry: string): Promise<void> {
    return appendFile(join(this.root, path), entry);
  }

  private async sevenZip<T>(args: string[], read: (output: Readable) => Promise<T>): Promise<T> {
    const { child, exit } = this.surroundings.start('7z', args);
    child.stdin.end();
    const [code, said, result] = await Promise.all([exit, text(child.stderr), read(child.stdout)]).catch(
      (error) => {
        throwIfCancelled();
        throw child.pid === undefined ? missing7z('on this machine') : error;
      },
    );
    if (code !== 0)
      throw new LadingError('damaged-archive', `The store's archive cannot be read. ${said.trim()}`);
    return result;
  }

  listArchive(archive: string): Promise<string> {
    return this.sevenZip([...LIST_ARGUMENTS, join(this.root, archive)], text);
  }

  extract(archive: string, member: string, file: string, progress: OnProgress): Promise<void> {
    return this.sevenZip([...EXTRACT_ARGUMENTS, join(this.root, archive), member], (output) =>
      saveStream(output, file, 0, progress),
    );
  }

  close(): void {
    for (const part of this.unfinished) rmSync(part, { force: true });
  }
}
