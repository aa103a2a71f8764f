import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { posix } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { SshHost } from '@shared/address';
import { commandLine, quote } from '@shared/shell';
import { sshArguments } from '../../../system/ssh';
import { DEFINE_EXISTS } from '../../ria/exists';
import type { OnProgress } from '../place';
import { EXTRACT_ARGUMENTS, type FullAccess, LIST_ARGUMENTS, LONGEST_TEXT, missing7z } from './access';
import { BUFFER, saveStream, watchGrowth } from './counted';
import { runIntoFile, SshShell } from './shell';

const ABSENT = 44;
const NO_PROGRAM = 127;

function unlessAbsent(path: string, command: string): string {
  return `${DEFINE_EXISTS}\nf=${path}; exists "$f" || exit ${ABSENT}\n${command}`;
}

function printFrom(path: string, offset: number): string {
  return unlessAbsent(path, offset > 0 ? `tail -c +${offset + 1} "$f"` : 'cat "$f"');
}

/** A store on an SSH host, which needs only a POSIX shell. Parallel transfers each take a shell of the one connection. */
export class ServerAccess implements FullAccess {
  private readonly idle: SshShell[] = [];
  private readonly opened: SshShell[] = [];
  private logins: Promise<unknown> = Promise.resolve();
  private umask = ':';
  private greets = false;

  constructor(
    private readonly host: SshHost,
    private readonly root: string,
  ) {}

  private at(path: string): string {
    return quote(`${this.root}/${path}`);
  }

  /** One at a time, so that only the first has to log in. */
  private open(): Promise<SshShell> {
    const opening = this.logins.then(async () => {
      const shell = new SshShell(await sshArguments(this.host, 'sh'));
      this.opened.push(shell);
      // Takes up whatever the server's start-up files print.
      const [, greeting] = await shell.run(':', text);
      this.greets ||= greeting !== '';
      return shell;
    });
    this.logins = opening;
    opening.catch(() => {
      if (this.logins === opening) this.logins = Promise.resolve();
    });
    return opening;
  }

  /** The first command of `work` must bear repeating: it may have reached a shell whose reply was lost. */
  private async withShell<T>(work: (shell: SshShell) => Promise<T>): Promise<T> {
    const kept = this.idle.pop();
    const shell = kept ?? (await this.open());
    const use = (): Promise<T> => work(shell).finally(() => this.idle.push(shell));
    if (!kept) return use();
    const done = await kept.reuse(use);
    return done ? done.result : this.withShell(work);
  }

  private async output(script: string): Promise<string> {
    return (await this.withShell((shell) => shell.run(script, text)))[1];
  }

  private async ifPresent(path: string, command: string): Promise<string | null> {
    const script = unlessAbsent(this.at(path), command);
    const [code, output] = await this.withShell((shell) => shell.run(script, text, [ABSENT]));
    return code === ABSENT ? null : output;
  }

  readText(path: string): Promise<string | null> {
    return this.ifPresent(path, `head -c ${LONGEST_TEXT} "$f"`);
  }

  async size(path: string): Promise<number | null> {
    const count = await this.ifPresent(path, 'wc -c <"$f"');
    return count === null ? null : Number(count);
  }

  async download(path: string, file: string, offset: number, progress: OnProgress): Promise<boolean> {
    const script = printFrom(this.at(path), offset);
    const save = (output: Readable): Promise<void> => saveStream(output, file, offset, progress);
    return (await this.withShell((shell) => shell.run(script, save, [ABSENT])))[0] !== ABSENT;
  }

  /** ssh writes to the file itself, unless the server's greeting would end up in it. */
  async downloadLarge(path: string, file: string, offset: number, progress: OnProgress): Promise<boolean> {
    if (this.greets) return this.download(path, file, offset, progress);
    if ((await this.size(path)) === null) return false;
    const ssh = await sshArguments(this.host, 'sh');
    await watchGrowth(file, progress, runIntoFile(ssh, printFrom(this.at(path), offset), file, offset > 0));
    return true;
  }

  async adoptPermissions(folder: string): Promise<void> {
    const mode = await this.output(`ls -ldL ${this.at(folder)}`);
    const allowed = (at: number): string =>
      mode
        .slice(at, at + 3)
        .replace(/[st]/, 'x')
        .replace(/[^rwx]/g, '');
    this.umask = `umask u=rwx,g=${allowed(4)},o=${allowed(7)}`;
  }

  async upload(file: string, temporary: string, path: string, progress: OnProgress): Promise<void> {
    const [part, whole] = [this.at(temporary), this.at(path)];
    const { size } = await stat(file);
    await this.withShell(async (shell) => {
      await shell.run(
        `${this.umask}; mkdir -p ${this.at(posix.dirname(temporary))}; rm -f ${part}; : >${part}`,
        text,
      );
      if (size > 0) {
        const source = createReadStream(file, { ...BUFFER, end: size - 1 }).pause();
        source.on('data', () => progress(source.bytesRead));
        await shell.send(source, size, part);
      }
      const place = `mkdir -p ${this.at(posix.dirname(path))} && mv -f ${part} ${whole}`;
      await shell.run(`${this.umask}; ${place} || { rm -f ${part}; exit 1; }`, text);
    });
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
    const script = commandLine('7z', args);
    const [code, result] = await this.withShell((shell) => shell.run(script, read, [NO_PROGRAM]));
    if (code === NO_PROGRAM) throw missing7z(`on ${this.host.name}`);
    return result;
  }

  listArchive(archive: string): Promise<string> {
    return this.sevenZip([...LIST_ARGUMENTS, `${this.root}/${archive}`], text);
  }

  extract(archive: string, member: string, file: string, progress: OnProgress): Promise<void> {
    return this.sevenZip([...EXTRACT_ARGUMENTS, `${this.root}/${archive}`, member], (output) =>
      saveStream(output, file, 0, progress),
    );
  }

  close(): void {
    for (const shell of this.opened) shell.close();
  }
}
