import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { startBuiltEngine } from '../support/built-engine';
import { checkout, oraclePath } from '../support/sandbox';
import { attempt, exec } from '../support/tools';
import type { Call, Outcome } from './step';

type Ran = Outcome & { output: string };

/** The programs that act in a world. The engine and DataLad's Python are started once. */
export interface Programs {
  lading(call: Call): Promise<Outcome>;
  shell(line: string): Promise<Ran>;
  datalad(cwd: string, args: string[]): Promise<Ran>;
  stop(): void;
}

const ran = (code: number, output: string): Ran => ({
  ok: code === 0,
  output,
  problems: code === 0 ? [] : [{ code: 'failed', message: output }],
});

/** Replaces `to` with a copy that keeps hard links, times and modes. */
export const copyFolder = (from: string, to: string): Promise<string> =>
  exec('/', 'sh', ['-c', '[ ! -e "$1" ] || chmod -R u+w "$1"; rm -rf "$1" && cp -a "$0" "$1"', from, to]);

function startDataLad(): Pick<Programs, 'datalad' | 'stop'> {
  const program = oraclePath
    .split(delimiter)
    .map((folder) => join(folder, 'datalad'))
    .find(existsSync);
  if (!program) throw new Error('The model test needs DataLad.');
  const [python, ...options] = /^#!\s*(.*)/.exec(readFileSync(program, 'utf8'))[1].split(' ');
  const server = spawn(python, [...options, join(checkout, 'e2e/model/datalad-server.py')], {
    env: { ...process.env, PATH: oraclePath },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const answers = createInterface(server.stdout)[Symbol.asyncIterator]();
  return {
    async datalad(cwd, args) {
      server.stdin.write(`${JSON.stringify({ cwd, args })}\n`);
      const { code, output } = JSON.parse((await answers.next()).value);
      return ran(code, output);
    },
    stop: () => server.stdin.end(),
  };
}

async function startLading(tested: string): Promise<Programs['lading']> {
  process.env.LADING_DIST = join(tested, 'dist');
  const priority = getPriority();
  const call = await startBuiltEngine(tested);
  // The engine lowers its priority for a window, and there is none. Only root may undo that.
  if (process.getuid() === 0) setPriority(priority);
  return async ({ method, params, locale }) => {
    if (locale) process.env.LC_ALL = locale;
    const { result, error } = await call(method, params);
    delete process.env.LC_ALL;
    const problems = error ? [error] : (result.failures ?? []);
    return { ok: problems.length === 0, result, problems };
  };
}

export async function startPrograms(tested: string, world: string): Promise<Programs> {
  return {
    ...startDataLad(),
    lading: await startLading(tested),
    async shell(line) {
      const env = { PATH: oraclePath, R: world, GIT_EDITOR: 'true' };
      const { code, stdout } = await attempt(world, 'bash', ['-c', `exec 2>&1; ${line}`], { env });
      return ran(code, stdout);
    },
  };
}
