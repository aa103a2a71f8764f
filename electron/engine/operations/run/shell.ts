import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { OUTPUT_MARK } from '@shared/run-text';
import { task } from '../../runtime/task';
import { userEnvironment } from '../../system/environment';
import { LineSplitter } from '../../system/lines';
import { start } from '../../system/spawn';
import { cmdArguments } from '../../system/windows';

/** Linux refuses a single argument of 128 KiB. */
const LONGEST_ARGUMENT = 100_000;
const LONGEST_LINE = 4000;
const LINES_KEPT = 40;

export interface Ending {
  exit: number;
  /** The last lines that the command printed. */
  tail: string;
}

function follow(stream: Readable, onLine: (line: string) => void): () => void {
  const lines = new LineSplitter(onLine, /\r\n|[\r\n]/);
  let unbroken = 0;
  stream.on('data', (chunk: Buffer) => {
    lines.write(chunk);
    unbroken = chunk.includes(10) ? 0 : unbroken + chunk.length;
    if (unbroken > LONGEST_LINE) lines.end();
  });
  return () => lines.end();
}

async function shellCall(command: string, scratch: string): Promise<[string, string[]]> {
  if (process.platform === 'win32') return [process.env.ComSpec ?? 'cmd.exe', cmdArguments(command)];
  if (Buffer.byteLength(command) <= LONGEST_ARGUMENT) return ['/bin/sh', ['-c', '--', command]];
  const script = join(scratch, 'command.sh');
  await writeFile(script, command);
  return ['/bin/sh', [script]];
}

/** Runs a user's command in the system's shell, with their environment. Its output goes to the job's log. */
export async function runInShell(
  command: string,
  options: { cwd: string; scratch: string; env?: Record<string, string> },
): Promise<Ending> {
  const { log, connection } = task();
  const { cwd, scratch } = options;
  const [shell, args] = await shellCall(command, scratch);
  log(`$ ${command.slice(0, LONGEST_LINE)}  # in ${cwd}`);
  const wholeEnv = { ...userEnvironment(), PWD: cwd, ...options.env };
  const { child, exit } = start(shell, args, { cwd, wholeEnv, logged: false, verbatim: true });
  const tail: string[] = [];
  const print = (whole: string): void => {
    // biome-ignore lint/suspicious/noControlCharactersInRegex: these are a terminal's colour codes
    const line = whole.slice(0, LONGEST_LINE).replace(/\x1b\[[\d;?]*[A-Za-z]/g, '');
    log(OUTPUT_MARK + line);
    // With no window to show the log, the caller's terminal does.
    if (!connection.interactive) process.stderr.write(`${line}\n`);
    if (tail.push(line) > LINES_KEPT) tail.shift();
  };
  const flushes = [child.stdout, child.stderr].map((stream) => follow(stream, print));
  child.stdin.end();
  const code = await exit.finally(() => {
    for (const flush of flushes) flush();
  });
  return { exit: code, tail: tail.join('\n') };
}
