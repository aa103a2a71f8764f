import { createReadStream, readFileSync, statSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import type { SshHost } from '@shared/address';
import { hasCode } from '@shared/errors';
import { commandLine, quote } from '@shared/shell';
import { Batches } from '../../../runtime/batches';
import { throwIfCancelled } from '../../../runtime/task';
import { DEFINE_EXISTS } from '../../ria/exists';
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
import { BUFFER, saveStream, watchGrowth } from './counted';
import {
  fitsTar,
  type ManyFiles,
  type PackedFile,
  packMany,
  parseMany,
  placeManyScript,
  readManyScript,
} from './many-files';
import { RESUME_BLOCK } from './shell';
import { ShellPool } from './shell-pool';
import type { Surroundings } from './surroundings';

const ABSENT = 44;
const NO_PROGRAM = 127;
/** From this size on, a session of its own is worth its start. */
const LARGE_BYTES = 16_000_000;
const BATCH = { items: 256, bytes: 4_000_000, atOnce: 3 };

/** A batch's answer to a request that it could not settle. Made alone, the request succeeds or names its own cause. */
const ALONE = Symbol('alone');

function unlessAbsent(path: string, command: string): string {
  return `${DEFINE_EXISTS}\nf=${path}; exists "$f" || exit ${ABSENT}\n${command}`;
}

function printFrom(path: string, offset: number): string {
  return unlessAbsent(path, offset > 0 ? `tail -c +${offset + 1} "$f"` : 'cat "$f"');
}

function unlessRefused(error: unknown): null {
  if (hasCode(error, 'store-failed', 'permission-denied', 'bad-path')) return null;
  throw error;
}

/** A store on an SSH host, which needs only a POSIX shell. Small files travel many at a time. */
export class ServerAccess implements FullAccess {
  private readonly shells: ShellPool;
  private readonly sizes = new Batches((paths: string[]) => this.sizeMany(paths), BATCH);
  private readonly downloads = new Batches((files: [string, number][]) => this.downloadMany(files), BATCH);
  private readonly uploads = new Batches((uploads: Upload[]) => this.uploadMany(uploads), BATCH);
  /** The temporary files of uploads that broke off. */
  private readonly unfinished = new Set<string>();
  private umask = ':';
  private fileMode = 'u=rw,go=r';
  private unpacks = true;
  private isClosed = false;

  constructor(
    private readonly host: SshHost,
    private readonly root: string,
    private readonly surroundings: Surroundings,
  ) {
    this.shells = ShellPool.join(host, surroundings);
  }

  /** It never starts with a dash. */
  private whole(path: string): string {
    const joined = this.root ? `${this.root}/${path}` : path;
    return joined.startsWith('/') ? joined : `./${joined}`;
  }

  private at(path: string): string {
    return quote(this.whole(path));
  }

  private async output(script: string): Promise<string> {
    return (await this.shells.run(script, text))[1];
  }

  private async ifPresent(path: string, command: string): Promise<Buffer | null> {
    const [code, output] = await this.shells.run(unlessAbsent(this.at(path), command), buffer, [ABSENT]);
    return code === ABSENT ? null : output;
  }

  async readText(path: string): Promise<string | null> {
    return (await this.ifPresent(path, `head -c ${LONGEST_TEXT} "$f"`))?.toString() ?? null;
  }

  private async readMany(paths: string[], mostBytes?: number): Promise<ManyFiles | null> {
    const script = readManyScript(
      paths.map((path) => this.whole(path)),
      mostBytes,
    );
    const reply = await this.shells.run(script, buffer).catch(unlessRefused);
    return reply && parseMany(reply[1], paths.length, mostBytes !== undefined);
  }

  private async sizeMany(paths: string[]): Promise<(number | null | typeof ALONE)[]> {
    return (await this.readMany(paths))?.sizes ?? paths.map(() => ALONE);
  }

  async size(path: string): Promise<number | null> {
    const size = await this.sizes.add(path);
    if (size !== ALONE) return size;
    const count = await this.ifPresent(path, '[ -f "$f" ] || { echo 0; exit; }; wc -c <"$f"');
    return count && Number(count.toString());
  }

  range(path: string, start: number, length: number): Promise<Buffer | null> {
    // The pipe hides a failure to open the file, and dd seeks where some `tail` would read.
    const seek = `dd bs=1 skip=${start} count=0 2>/dev/null || true`;
    const script = `[ "$(wc -c <"$f")" -gt ${start} ] || { : <"$f"; exit; }; { ${seek}; head -c ${length}; } <"$f"`;
    return this.ifPresent(path, script);
  }

  private async downloadMany(
    files: [path: string, size: number][],
  ): Promise<(Buffer | null | typeof ALONE)[]> {
    const expected = files.reduce((sum, [, size]) => sum + size, 0);
    const many = await this.readMany(
      files.map(([path]) => path),
      expected,
    );
    if (!many) return files.map(() => ALONE);
    let end = 0;
    return many.sizes.map((size) => {
      end += size ?? 0;
      return size === null ? null : many.content.subarray(end - size, end);
    });
  }

  async download(path: string, { file, offset, size, progress }: Download): Promise<boolean> {
    if (offset === 0 && size !== null && size <= SMALL_BYTES) {
      const content = await this.downloads.add([path, size], size);
      if (content === null) return false;
      if (content !== ALONE) {
        writeFileSync(file, content);
        progress(content.length);
        return true;
      }
    }
    const script = printFrom(this.at(path), offset);
    if ((size ?? 0) > LARGE_BYTES) {
      if ((await this.size(path)) === null) return false;
      // ssh writes to the file itself, unless the server's greeting would end up in it.
      if (!this.shells.greets) {
        await watchGrowth(file, progress, this.shells.runIntoFile(script, file, offset > 0));
        return true;
      }
    }
    const save = (output: Readable): Promise<void> => saveStream(output, file, offset, progress);
    return (await this.shells.run(script, save, [ABSENT]))[0] !== ABSENT;
  }

  async adoptPermissions(folder: string): Promise<void> {
    const mode = await this.output(`ls -ldL ${this.at(folder)}`);
    const allowed = (at: number): string =>
      mode
        .slice(at, at + 3)
        .replace(/[st]/, 'x')
        .replace(/[^rwx]/g, '');
    const open = `u=rwx,g=${allowed(4)},o=${allowed(7)}`;
    this.umask = `umask ${open}`;
    this.fileMode = open.replaceAll('x', '');
  }

  /** Returns for each whether it is in place. One that cannot be read or vouched for is left to fail alone. */
  private async uploadMany(uploads: Upload[]): Promise<boolean[]> {
    const files = new Map<Upload, PackedFile>();
    for (const upload of this.unpacks && uploads.length > 1 ? uploads : []) {
      try {
        const content = readFileSync(upload.file);
        await upload.vouch?.();
        files.set(upload, { path: upload.path, content });
      } catch {
        throwIfCancelled();
      }
    }
    const [first] = files.keys();
    if (first) await this.unpack(first, [...files.values()]);
    return uploads.map((upload) => this.unpacks && files.has(upload));
  }

  /** All go to the folder of objects that `first` names. A host that fails in this is not asked to again. */
  private async unpack(first: Upload, files: PackedFile[]): Promise<void> {
    const work = `${first.temporary}.many`;
    const archive = await packMany(files);
    const place = placeManyScript(this.whole(work), this.whole(first.objects), files, this.fileMode);
    const prepare = `command -v tar; mkdir -p ${this.at(posix.dirname(work))}; rm -rf ${this.at(work)}`;
    const sending = this.shells.withShell(async (shell) => {
      await shell.run(`${this.umask}; ${prepare}`, text);
      this.unfinished.add(`${work}.tar`);
      await shell.send(Readable.from([archive]), archive.length, this.at(`${work}.tar`));
      await shell.run(`${this.umask}; ${place}`, text);
      this.unfinished.delete(`${work}.tar`);
    });
    if ((await sending.catch(unlessRefused)) === null) this.unpacks = false;
  }

  async upload(upload: Upload): Promise<void> {
    const { size } = statSync(upload.file);
    const joins = size <= SMALL_BYTES && this.unpacks && fitsTar(upload.path);
    if (joins && (await this.uploads.add(upload, size))) return upload.progress(size);
    await this.uploadAlone(upload, size);
  }

  private uploadAlone(
    { file, temporary, objects, path, progress, vouch }: Upload,
    size: number,
  ): Promise<void> {
    const [part, whole] = [this.at(temporary), this.at(`${objects}/${path}`)];
    const fresh = `mkdir -p ${this.at(posix.dirname(temporary))}; rm -f ${part}; : >${part}`;
    return this.shells.withShell(async (shell) => {
      const begin = this.unfinished.has(temporary)
        ? `[ -f ${part} ] || { ${fresh}; }; wc -c <${part}`
        : fresh;
      const arrived = Number((await shell.run(`${this.umask}; ${begin}`, text))[1]) || 0;
      const start = Math.floor(Math.min(arrived, size) / RESUME_BLOCK) * RESUME_BLOCK;
      this.unfinished.add(temporary);
      if (size > start) {
        const source = createReadStream(file, { ...BUFFER, start, end: size - 1 }).pause();
        source.on('data', () => progress(start + source.bytesRead));
        await shell.send(source, size, part, this.surroundings.resumesUploads ? start : undefined);
      }
      await vouch?.();
      const place = `mkdir -p ${this.at(posix.dirname(`${objects}/${path}`))} && mv -f ${part} ${whole}`;
      await shell.run(`${this.umask}; ${place} || { rm -f ${part}; exit 1; }`, text);
      this.unfinished.delete(temporary);
    });
  }

  async discardUnfinished(): Promise<void> {
    if (this.unfinished.size === 0) return;
    // The task's own shells have ended if it was cancelled.
    const shells = ShellPool.join(this.host, this.surroundings);
    const script = [...this.unfinished].map((path) => `rm -f ${this.at(path)}`).join('\n');
    await shells.run(script, text).finally(() => shells.leave());
    this.unfinished.clear();
  }

  async remove(path: string): Promise<void> {
    // Content that came through an ephemeral clone lies in a write-protected folder.
    await this.output(`f=${this.at(path)}
rm -f "$f" 2>/dev/null || { chmod u+w "\${f%/*}"; rm -f "$f"; }
for level in 1 2 3; do f=\${f%/*}; rmdir "$f" 2>/dev/null || break; done`);
  }

  async appendText(path: string, entry: string): Promise<void> {
    await this.output(`printf %s ${quote(entry)} >>${this.at(path)}`);
  }

  private async sevenZip<T>(args: string[], read: (output: Readable) => Promise<T>): Promise<T> {
    const [code, result] = await this.shells.run(commandLine('7z', args), read, [NO_PROGRAM]);
    if (code === NO_PROGRAM) throw missing7z(`on ${this.host.name}`);
    return result;
  }

  listArchive(archive: string): Promise<string> {
    return this.sevenZip([...LIST_ARGUMENTS, this.whole(archive)], text);
  }

  extract(archive: string, member: string, file: string, progress: OnProgress): Promise<void> {
    return this.sevenZip([...EXTRACT_ARGUMENTS, this.whole(archive), member], (output) =>
      saveStream(output, file, 0, progress),
    );
  }

  close(): void {
    if (!this.isClosed) this.shells.leave();
    this.isClosed = true;
  }
}
