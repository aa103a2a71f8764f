import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, createReadStream, existsSync, rmSync } from 'node:fs';
import {
  appendFile,
  chmod,
  copyFile,
  type FileHandle,
  mkdir,
  open,
  rename,
  rm,
  rmdir,
  stat,
} from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { hasCode, LadingError } from '@shared/errors';
import type { OnProgress } from '../place';
import { EXTRACT_ARGUMENTS, type FullAccess, LIST_ARGUMENTS, LONGEST_TEXT, missing7z } from './access';
import { BUFFER, saveStream, watchGrowth } from './counted';

function orNull(error: unknown): null {
  if (hasCode(error, 'ENOENT')) return null;
  throw error;
}

/** The kernel copies, or only shares the blocks. */
async function copy(from: string, to: string, progress: OnProgress): Promise<void> {
  // Node truncates a target that may exist, and ext4 then holds up every other write until it has flushed that file.
  const fresh = existsSync(to) ? 0 : constants.COPYFILE_EXCL;
  await watchGrowth(to, progress, copyFile(from, to, constants.COPYFILE_FICLONE | fresh));
}

/** Under another name first: a refusal removes the target, which git-annex is watching. */
async function shareBlocks(from: string, to: string): Promise<boolean> {
  try {
    await copyFile(from, `${to}.shared`, constants.COPYFILE_FICLONE_FORCE);
  } catch {
    return false;
  }
  await rename(`${to}.shared`, to);
  return true;
}

/** git-annex hashes a file as it sees it written. Of the kernel's copy it hears only at the end, and would start then. */
async function copyInSteps(from: string, to: string, offset: number, progress: OnProgress): Promise<void> {
  const buffer = Buffer.allocUnsafe(BUFFER.highWaterMark);
  const source = await open(from);
  let target: FileHandle | undefined;
  try {
    target = await open(to, offset > 0 ? 'a' : 'w');
    for (let at = offset; ; progress(at)) {
      const { bytesRead } = await source.read(buffer, 0, buffer.length, at);
      if (bytesRead === 0) return;
      at += (await target.write(buffer, 0, bytesRead)).bytesWritten;
    }
  } finally {
    await Promise.all([source.close(), target?.close()]);
  }
}

async function sevenZip<T>(args: string[], read: (output: Readable) => Promise<T>): Promise<T> {
  const child = spawn('7z', args, { stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  const [[code], said, result] = await Promise.all([
    once(child, 'close'),
    text(child.stderr),
    read(child.stdout),
  ]).catch((error) => {
    throw child.pid === undefined ? missing7z('on this machine') : error;
  });
  if (code !== 0)
    throw new LadingError('damaged-archive', `The store's archive cannot be read. ${said.trim()}`);
  return result;
}

/** A store on this machine. */
export class DiskAccess implements FullAccess {
  private readonly unfinished = new Set<string>();
  private fileMode = 0o644;

  constructor(private readonly root: string) {}

  readText(path: string): Promise<string | null> {
    return text(createReadStream(join(this.root, path), { end: LONGEST_TEXT })).catch(orNull);
  }

  async size(path: string): Promise<number | null> {
    return (await stat(join(this.root, path)).catch(orNull))?.size ?? null;
  }

  async download(path: string, file: string, offset: number, progress: OnProgress): Promise<boolean> {
    if ((await this.size(path)) === null) return false;
    const source = join(this.root, path);
    if (offset === 0) await copy(source, file, progress);
    else await copyInSteps(source, file, offset, progress);
    return true;
  }

  async downloadLarge(path: string, file: string, offset: number, progress: OnProgress): Promise<boolean> {
    if ((await this.size(path)) === null) return false;
    const source = join(this.root, path);
    if (offset > 0 || !(await shareBlocks(source, file))) await copyInSteps(source, file, offset, progress);
    return true;
  }

  async adoptPermissions(folder: string): Promise<void> {
    const { mode } = await stat(join(this.root, folder));
    process.umask(~mode & 0o077);
    this.fileMode = (mode & 0o066) | 0o600;
  }

  async upload(file: string, temporary: string, path: string, progress: OnProgress): Promise<void> {
    const [part, whole] = [join(this.root, temporary), join(this.root, path)];
    await mkdir(dirname(part), { recursive: true });
    this.unfinished.add(part);
    try {
      await rm(part, { force: true });
      await copy(file, part, progress);
      // Some network file systems refuse this, and have no use for it.
      await chmod(part, this.fileMode).catch(() => {});
      await mkdir(dirname(whole), { recursive: true });
      await rename(part, whole);
    } catch (error) {
      await rm(part, { force: true });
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

  listArchive(archive: string): Promise<string> {
    return sevenZip([...LIST_ARGUMENTS, join(this.root, archive)], text);
  }

  extract(archive: string, member: string, file: string, progress: OnProgress): Promise<void> {
    return sevenZip([...EXTRACT_ARGUMENTS, join(this.root, archive), member], (output) =>
      saveStream(output, file, 0, progress),
    );
  }

  close(): void {
    for (const part of this.unfinished) rmSync(part, { force: true });
  }
}
