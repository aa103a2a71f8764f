import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { open } from 'node:fs/promises';
import { PassThrough, type Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { LadingError } from '@shared/errors';
import type { Started } from '../../../system/spawn';
import { explainEnd, hasBegun, MARK_ERRORS, SSH_FAILED } from '../../../system/ssh';
import { knownCause } from '../../../system/tool-errors';
import { LeftToAnnex } from '../place';
import { BUFFER } from './counted';

const STDERR_KEPT = 4096;
const CODE_DIGITS = 3;
const PROLOGUE = `export LANGUAGE=en; ${MARK_ERRORS}`;
/** An upload goes on from a multiple of this. */
export const RESUME_BLOCK = 1 << 16;

/** Runs a script in a shell of its own, whose output goes to `file` without passing through this process. */
export async function runIntoFile(
  startShell: (output: number) => Started,
  script: string,
  file: string,
  append: boolean,
): Promise<void> {
  const target = await open(file, append ? 'a' : 'w');
  try {
    const { child, exit } = startShell(target.fd);
    child.stdin.end(`${PROLOGUE}\n${script}\n`);
    const [code, said] = await Promise.all([exit, text(child.stderr).catch(() => '')]);
    if (code !== 0) throw explainEnd(said);
  } finally {
    await target.close();
  }
}

/** Finds the end of a reply: a marker and an exit code. Nothing follows them, so only the last bytes need a look. */
export class ReplyReader {
  private held: Buffer = Buffer.alloc(0);

  constructor(private readonly marker: string) {}

  /** The output that is certain so far, and the exit code once the reply is whole. */
  take(chunk: Buffer): { output: Buffer[]; code?: number } {
    const length = this.marker.length + CODE_DIGITS;
    const large = chunk.length >= length;
    const last = large ? chunk : Buffer.concat([this.held, chunk]);
    const cut = Math.max(0, last.length - length);
    const output = [...(large ? [this.held] : []), last.subarray(0, cut)].filter((part) => part.length > 0);
    this.held = last.subarray(cut);
    const end = this.held.toString('latin1');
    if (end.length < length || !end.startsWith(this.marker)) return { output };
    this.held = Buffer.alloc(0);
    return { output, code: Number(end.slice(-CODE_DIGITS)) };
  }
}

/** One long-lived `sh` on an SSH host. It runs one command at a time. */
export class SshShell {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly marker = randomBytes(16).toString('hex');
  private readonly replies = new ReplyReader(this.marker);
  private waiting?: { output: PassThrough; resolve(code: number): void; reject(error: Error): void };
  private stderr = '';
  private failure?: Error;
  private closed = false;
  private received = 0;
  private hasAnswered = false;

  constructor({ child, exit }: Started) {
    this.child = child;
    const { stdin, stdout, stderr } = this.child;
    stdout.on('data', (chunk: Buffer) => this.receive(chunk));
    stderr.on('data', (chunk: Buffer) => {
      this.stderr = `${this.stderr}${chunk}`.slice(-STDERR_KEPT);
    });
    exit.then(
      (code) => this.fail(this.explain(code)),
      (error) => this.fail(error),
    );
    stdin.write(`${PROLOGUE}; exec 3>&1\n`);
  }

  /** A forge, or git-annex-shell, accepts the login and refuses `sh`. */
  private explain(code: number): LadingError {
    const isSshsOwn = code === SSH_FAILED && (this.stderr === '' || knownCause(this.stderr));
    const isRefused =
      !this.hasAnswered && !hasBegun(this.stderr) && !isSshsOwn && this.child.signalCode === null;
    return isRefused
      ? new LeftToAnnex(`The server gives no shell. ${this.stderr}`.trim())
      : explainEnd(this.stderr);
  }

  /**
   * Does work in a shell that has been idle. Its connection may have been lost meanwhile, which shows only when it
   * is used: the result is `null` if it ends without a byte of reply.
   */
  async reuse<T>(work: () => Promise<T>): Promise<{ result: T } | null> {
    if (this.failure) return null;
    const before = this.received;
    try {
      return { result: await work() };
    } catch (error) {
      if (error === this.failure && !this.closed && this.received === before) return null;
      throw error;
    }
  }

  private fail(error: Error): void {
    this.failure ??= error;
    this.waiting?.output.end();
    this.waiting?.reject(this.failure);
  }

  private receive(chunk: Buffer): void {
    this.received += chunk.length;
    const { waiting } = this;
    const { output, code } = this.replies.take(chunk);
    if (!waiting) return;
    const flowing = output.map((part) => waiting.output.write(part)).every(Boolean);
    if (code !== undefined) {
      this.waiting = undefined;
      this.hasAnswered = true;
      this.child.stdout.resume();
      waiting.output.end();
      waiting.resolve(code);
    } else if (!flowing && !this.child.stdout.isPaused()) {
      this.child.stdout.pause();
      waiting.output.once('drain', () => this.child.stdout.resume());
    }
  }

  private async reply<T>(read: (output: Readable) => Promise<T>): Promise<[code: number, result: T]> {
    if (this.failure) throw this.failure;
    const output = new PassThrough(BUFFER);
    const code = new Promise<number>((resolve, reject) => {
      this.waiting = { output, resolve, reject };
    });
    const result = read(output);
    // Output that nobody takes would be read as the next reply.
    result.catch(() => this.close());
    const [ended, got] = await Promise.allSettled([code, result]);
    if (got.status === 'rejected') throw got.reason;
    if (ended.status === 'rejected') throw ended.reason;
    return [ended.value, got.value];
  }

  private get end(): string {
    return `printf '%s%0${CODE_DIGITS}d' ${this.marker} $?`;
  }

  /** Runs a script, which stops at its first failure, and hands its output to `read`. Other codes than 0 and `okCodes` throw. */
  async run<T>(
    script: string,
    read: (output: Readable) => Promise<T>,
    okCodes: number[] = [],
  ): Promise<[code: number, result: T]> {
    // The `sh` of macOS cannot parse a `case` that stands inside `$( )`, so the script is a function.
    this.child.stdin.write(
      `step() {\n${script}\n}; said=$( (set -e; step) 2>&1 >&3 </dev/null ); ${this.end}\n`,
    );
    const [code, result] = await this.reply(read);
    if (code === 0 || okCodes.includes(code)) return [code, result];
    this.child.stdin.write(`printf %s "$said"; ${this.end}\n`);
    const [, said] = await this.reply(text);
    throw (
      knownCause(said) ?? new LadingError('store-failed', `The server said: ${said || `exit code ${code}`}`)
    );
  }

  /**
   * Streams a file of `size` bytes, at least one, to the host; `target` is quoted already. If fewer arrive, or they cannot be
   * written, the shell exits, so that no content is ever read as a command. The host then removes the file, unless `start`
   * says where in it the stream begins. An earlier try that is still writing puts the same bytes in the same places.
   */
  async send(source: Readable, size: number, target: string, start?: number): Promise<void> {
    const { stdin } = this.child;
    const count = size - (start ?? 0);
    const seek = start
      ? `dd bs=${RESUME_BLOCK} seek=${start / RESUME_BLOCK} count=0 conv=notrunc 2>/dev/null && `
      : '';
    const write =
      start === undefined ? `head -c ${count} >${target}` : `{ ${seek}head -c ${count}; } 1<>${target}`;
    const whole = `${write} && [ $(wc -c <${target}) -eq ${size} ]`;
    const giveUp = start === undefined ? `rm -f ${target}; exit 1` : 'exit 1';
    // Content follows only once the shell has read this whole line, or it might buffer some of it.
    stdin.write(`:; ${this.end}; ${whole} || { ${giveUp}; }; ${this.end}\n`);
    await this.reply(text);
    let sent = 0;
    source.on('data', (chunk: Buffer) => {
      sent += chunk.length;
    });
    source.on('close', () => sent < count && stdin.end());
    source.on('error', () => {});
    source.pipe(stdin, { end: false });
    await this.reply(text).finally(() => source.unpipe(stdin).destroy());
  }

  close(): void {
    this.closed = true;
    this.fail(new LadingError('connection-lost', 'The connection was closed.'));
    this.child.stdin.destroy();
    this.child.stdout.destroy();
    this.child.stderr.destroy();
  }
}
