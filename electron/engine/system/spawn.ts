import { AsyncResource } from 'node:async_hooks';
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { hasCode, LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { commandLine } from '@shared/shell';
import { cancelled, task, throwIfCancelled } from '../runtime/task';
import { toolEnvironment } from './environment';
import { isFull } from './full-disk';
import { passGuard } from './guard';
import { LineSplitter } from './lines';
import { askingAgain } from './login-link';
import { endGroup, trackGroup, yieldToWindow } from './process-groups';
import { decodeKeepingBytes, native, nativeCommand } from './raw-bytes';
import { explainFailure, knownCause, missingTool } from './tool-errors';
import { runInShell } from './waiting-shells';

const STDERR_KEPT = 64 * 1024;
/** Holds the listing of a git-annex branch with two million logs. A small object can unpack to far more. */
const OUTPUT_LIMIT = 400e6;

export interface StartOptions {
  cwd?: string;
  /** Added to the tool environment. */
  env?: Record<string, string>;
  /** Replaces the tool environment. */
  wholeEnv?: NodeJS.ProcessEnv;
  /** With `false`, neither the command nor its stderr goes to the job's log. */
  logged?: boolean;
  /** It is short, changes nothing and leaves no process behind, so a full disk or a killed engine needs no care. */
  readOnly?: boolean;
  /** Windows: the arguments are quoted already, as cmd.exe needs. */
  verbatim?: boolean;
  /** An open file that takes stdout. The child then has no `stdout`. */
  output?: number;
}

export interface RunOptions extends StartOptions {
  /** `false` only for a command that can run nothing which the repository around `cwd` names. */
  needsTrust?: boolean;
  input?: string | Uint8Array;
  /** The exit codes that are no failure; 0 alone by default. */
  okCodes?: number[] | 'any';
  /** Whether the caller deals with this failure itself. */
  expects?(code: number, stderr: string): boolean;
  /** Takes stdout line by line; it is then not collected. */
  onLine?(line: string): void;
  separator?: string;
  /** Called whenever the program writes to stdout. */
  onOutput?(): void;
  /** Sees each line of stderr, and returns true for progress that is not worth keeping. */
  onErrorLine?(line: string): boolean;
}

export interface Output {
  code: number;
  bytes: Buffer;
  readonly text: string;
  stderr: string;
}

export interface Started {
  child: ChildProcessWithoutNullStreams;
  /** The exit code. Rejects if the program is missing, and after a cancel once its whole group has ended. */
  exit: Promise<number>;
}

/** Starts a program in its own process group and without a terminal, tied to the current task's cancel. */
export function start(program: string, args: string[], options: StartOptions = {}): Started {
  throwIfCancelled();
  const { signal, log } = task();
  const { cwd, logged = true } = options;
  if (logged) log(`$ ${commandLine(program, args)}${cwd ? `  # in ${cwd}` : ''}`);
  const child = spawn(...nativeCommand(program, args), {
    cwd,
    env: options.wholeEnv ?? toolEnvironment(options.env),
    detached: process.platform !== 'win32',
    windowsHide: true,
    windowsVerbatimArguments: options.verbatim,
    stdio: ['pipe', options.output ?? 'pipe', 'pipe'],
  }) as ChildProcessWithoutNullStreams;
  const { pid } = child;
  if (pid !== undefined && (program === 'git' || program === 'git-annex')) yieldToWindow(pid);
  let ending: Promise<void> | undefined;
  const cancel = (): void => {
    if (pid === undefined) return;
    // A daemon that left the group, such as a shared ssh connection, could hold the pipes open for ever.
    ending = endGroup(pid).then(() => {
      child.stdout?.destroy();
      child.stderr.destroy();
    });
  };
  const forget = pid === undefined ? undefined : trackGroup(pid, !options.readOnly);
  signal.addEventListener('abort', cancel, { once: true });
  // A program may exit before it has read its input; its exit code tells the story.
  child.stdin.on('error', () => {});
  const exit = new Promise<number>((resolve, reject) => {
    child.on('error', (error) => {
      if (!hasCode(error, 'ENOENT')) reject(error);
      else if (cwd && !existsSync(cwd)) reject(new LadingError('not-found', `The folder ${cwd} is gone.`));
      else reject(missingTool(program));
    });
    child.on('close', (code) => (ending ? ending.then(() => reject(cancelled())) : resolve(code ?? 128)));
  }).finally(() => {
    signal.removeEventListener('abort', cancel);
    forget?.();
  });
  return { child, exit };
}

interface Streams {
  /** If it throws, the program is ended. */
  output(chunk: Buffer): void;
  errors(chunk: Buffer): void;
}

async function runAsChild(
  program: string,
  args: string[],
  options: RunOptions,
  streams: Streams,
): Promise<number> {
  const { child, exit } = start(program, args, options);
  const thrown: unknown[] = [];
  child.stdout.on('data', (chunk: Buffer) => {
    try {
      if (thrown.length === 0) streams.output(chunk);
    } catch (error) {
      thrown.push(error);
      if (child.pid !== undefined) endGroup(child.pid);
    }
  });
  child.stderr.on('data', streams.errors);
  child.stdin.end(typeof options.input === 'string' ? native(options.input) : options.input);
  const code = await exit;
  if (thrown.length > 0) throw thrown[0];
  return code;
}

/** The exit code, or `null` if this is not a command for a waiting shell. */
async function runPlumbing(args: string[], options: RunOptions, streams: Streams): Promise<number | null> {
  const { cwd, input, readOnly } = options;
  if (!readOnly || !cwd || typeof input === 'object') return null;
  throwIfCancelled();
  const env = options.wholeEnv ?? toolEnvironment(options.env);
  const ran = await runInShell(
    { words: ['git', ...args], cwd, env, input },
    AsyncResource.bind(streams.output),
  );
  if (ran) streams.errors(ran.stderr);
  return ran?.code ?? null;
}

async function runOnce(program: string, args: string[], options: RunOptions = {}): Promise<Output> {
  const { log } = task();
  const { logged = true, needsTrust = true } = options;
  if (options.cwd && needsTrust) await passGuard(options.cwd);
  const chunks: Buffer[] = [];
  let collected = 0;
  let stderr = '';
  const errorLines = new LineSplitter((line) => {
    if (line.trim() === '' || options.onErrorLine?.(line)) return;
    stderr = `${stderr}${line}\n`.slice(-STDERR_KEPT);
    if (logged) log(line);
  }, /[\r\n]/);
  const lines = options.onLine && new LineSplitter(options.onLine, options.separator);
  const streams: Streams = {
    errors: (chunk) => errorLines.write(chunk),
    output(chunk) {
      options.onOutput?.();
      if (lines) return lines.write(chunk);
      collected += chunk.length;
      if (collected > OUTPUT_LIMIT) {
        throw new LadingError(
          'too-large',
          `${program} gave more than ${formatBytes(OUTPUT_LIMIT)} in one answer, which is more than Lading reads.`,
        );
      }
      chunks.push(chunk);
    },
  };
  const code =
    (program === 'git' ? await runPlumbing(args, options, streams) : null) ??
    (await runAsChild(program, args, options, streams));
  lines?.end();
  errorLines.end();
  const bytes = Buffer.concat(chunks);
  const { okCodes = [0] } = options;
  const failed = okCodes !== 'any' && !okCodes.includes(code) && !options.expects?.(code, stderr);
  // Both often say only that some file could not be written.
  const unexplained = program === 'git-annex' ? code !== 0 : program === 'git' && failed;
  if (unexplained && !options.readOnly && options.cwd && !knownCause(stderr) && (await isFull(options.cwd)))
    stderr += `No space left on device: ${options.cwd}\n`;
  if (failed) {
    throw explainFailure(stderr || bytes.subarray(-2000).toString() || `${program} ended with code ${code}`);
  }
  return {
    code,
    bytes,
    stderr,
    get text() {
      return decodeKeepingBytes(bytes);
    },
  };
}

/** Runs a program to its end. An unexpected exit code becomes a named error. */
export function run(program: string, args: string[], options: RunOptions = {}): Promise<Output> {
  const once = (): Promise<Output> => runOnce(program, args, options);
  // git-annex reports item by item, and a second round would report each again.
  return program === 'git' || !options.onLine ? askingAgain(once) : once();
}
