import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { isAbsolute } from 'node:path';
import { quote } from '@shared/shell';
import { cancelled, task } from '../runtime/task';
import { endGroup, trackGroup, yieldToWindow } from './process-groups';
import { native } from './raw-bytes';

// Node starts a process by copying its own, which stops the engine for 6 to 25 ms, and longer as it grows.
// A shell that is already waiting does it in about one, so short read-only commands are handed to one.

const MOST_WAITING = 6;
/** Some shells read their input a byte at a time. */
const LONGEST_SCRIPT = 16_000;
/** The shell's codes for a program or a folder that it could not use. */
const NOT_STARTED = [126, 127];
const VARIABLE = /^[A-Za-z_]\w*$/;
const CODE_DIGITS = 3;

export interface Command {
  words: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  input?: string;
}

/** One of a shell's outputs. After each command the shell writes `mark` and the exit code to it. */
class Channel {
  private tail: Buffer = Buffer.alloc(0);
  private reader?: { take(chunk: Buffer): void; end(code: number): void };

  constructor(
    readonly socket: Socket,
    mark: string,
  ) {
    const ending = mark.length + CODE_DIGITS;
    socket.on('data', (chunk: Buffer) => {
      const bytes = Buffer.concat([this.tail, chunk]);
      const cut = Math.max(0, bytes.length - ending);
      this.tail = bytes.subarray(cut);
      if (cut > 0) this.reader?.take(bytes.subarray(0, cut));
      const text = this.tail.toString('latin1');
      if (text.length < ending || !text.startsWith(mark)) return;
      this.tail = Buffer.alloc(0);
      this.reader?.end(Number(text.slice(mark.length)));
    });
    socket.on('error', () => {}).on('close', () => this.reader?.end(128));
  }

  read(take: (chunk: Buffer) => void): Promise<number> {
    this.socket.ref();
    return new Promise<number>((end) => {
      this.reader = { take, end };
    }).finally(() => {
      this.reader = undefined;
      if (!this.socket.destroyed) this.socket.unref();
    });
  }
}

interface Shell {
  pid: number;
  env: NodeJS.ProcessEnv;
  mark: string;
  input: Socket;
  output: Channel;
  errors: Channel;
}

const waiting: Shell[] = [];

function startShell(env: NodeJS.ProcessEnv): Shell | undefined {
  // These would give the shell options of the user's.
  const child = spawn('/bin/sh', [], {
    cwd: '/',
    env: { ...env, SHELLOPTS: undefined, BASHOPTS: undefined },
    detached: true,
  });
  child.on('error', () => {}).unref();
  if (child.pid === undefined) return undefined;
  yieldToWindow(child.pid);
  const mark = randomBytes(16).toString('hex');
  const input = (child.stdin as Socket).on('error', () => {}).unref();
  const [output, errors] = [child.stdout, child.stderr].map(
    (stream) => new Channel((stream as Socket).unref(), mark),
  ) as [Channel, Channel];
  return { pid: child.pid, env, mark, input, output, errors };
}

const isOpen = ({ output, errors }: Shell): boolean => !output.socket.destroyed && !errors.socket.destroyed;

function takeShell(env: NodeJS.ProcessEnv): Shell | undefined {
  for (let shell = waiting.pop(); shell; shell = waiting.pop()) if (isOpen(shell)) return shell;
  return startShell(env);
}

function giveBack(shell: Shell): void {
  if (waiting.length < MOST_WAITING) waiting.push(shell);
  else shell.input.end();
}

/** Starts the shells before the first command needs them. */
export function readyShells(env: NodeJS.ProcessEnv): void {
  for (let count = waiting.length; count < MOST_WAITING && process.platform !== 'win32'; count++) {
    const shell = startShell(env);
    if (shell) waiting.push(shell);
  }
}

/** `null` for a command that a shell cannot carry exactly. */
function scriptFor({ words, cwd, env, input }: Command, before: NodeJS.ProcessEnv): string | null {
  const changed = Object.keys({ ...before, ...env }).filter((name) => before[name] !== env[name]);
  const steps = changed.map((name) =>
    env[name] === undefined ? `unset ${name}` : `export ${name}=${quote(env[name])}`,
  );
  const program = `exec ${words.map(quote).join(' ')}`;
  steps.push(`cd -P ${quote(cwd)} || exit 127`);
  steps.push(input ? `printf %s ${quote(input)} | ${program}` : `${program} </dev/null`);
  const script = `(${steps.join('\n')})`;
  const fits = script.length <= LONGEST_SCRIPT && !script.includes('\0');
  return fits && changed.every((name) => VARIABLE.test(name)) ? script : null;
}

/**
 * Runs a command that leaves no process behind, and gives its output to `take`; if that throws, the command is ended.
 * `null` means that it did not run, and has to be started the usual way.
 */
export async function runInShell(
  command: Command,
  take: (chunk: Buffer) => void,
): Promise<{ code: number; stderr: Buffer } | null> {
  const suits = isAbsolute(command.cwd) && (command.input?.length ?? 0) < LONGEST_SCRIPT;
  const shell = process.platform !== 'win32' && suits && takeShell(command.env);
  if (!shell) return null;
  const script = scriptFor(command, shell.env);
  if (script === null) {
    giveBack(shell);
    return null;
  }
  const { signal } = task();
  let stopped: { why: unknown; ending: Promise<void> } | undefined;
  const stop = (why: unknown): void => {
    stopped ??= { why, ending: endGroup(shell.pid) };
  };
  const cancel = (): void => stop(cancelled());
  signal.addEventListener('abort', cancel);
  const forget = trackGroup(shell.pid, false);
  const said: Buffer[] = [];
  const ended = Promise.all([
    shell.output.read((chunk) => {
      try {
        if (!stopped) take(chunk);
      } catch (error) {
        stop(error);
      }
    }),
    shell.errors.read((chunk) => said.push(chunk) > 100 && said.shift()),
  ]);
  shell.input.write(native(`${script}\nprintf %s%03d ${shell.mark} $?; printf %s000 ${shell.mark} >&2\n`));
  const [code] = await ended;
  signal.removeEventListener('abort', cancel);
  await stopped?.ending;
  forget();
  if (stopped) throw stopped.why;
  giveBack(shell);
  return NOT_STARTED.includes(code) ? null : { code, stderr: Buffer.concat(said) };
}
