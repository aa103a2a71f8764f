import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { checkout, requireTag } from './sandbox';

// All asynchronous, so that servers in the test's own process keep answering.

/** Runs a program and gives its exit code and output. */
export function attempt(
  cwd,
  program,
  args,
  { env = {}, input = '' } = {},
): Promise<{ code: number; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 1 << 30 };
    const child = execFile(program, args, options, (error, stdout, stderr) =>
      resolve({
        code: error ? Number(error.code) || 1 : 0,
        stdout,
        stderr: stderr || (error?.message ?? ''),
      }),
    );
    child.stdin.on('error', () => {});
    child.stdin.end(input);
  });
}

/** Runs a program that must succeed, and gives its trimmed output. */
export async function exec(cwd, program, args, options = {}) {
  const { code, stdout, stderr } = await attempt(cwd, program, args, options);
  if (code !== 0) throw new Error(`${program} ${args.join(' ')} failed with ${code}\n${stdout}\n${stderr}`);
  return stdout.trim();
}

const oracle = () => ({ env: { PATH: process.env.ORACLE_PATH } });

/** git and git-annex as a DataLad user has them, Python special remotes included. */
export const git = (cwd, ...args) => exec(cwd, 'git', args, oracle());
export function datalad(cwd, ...args) {
  requireTag('datalad');
  return exec(cwd, 'datalad', args, oracle());
}

/** `bin/lading call`, as a script would use it. */
export async function ladingCli(method, params, env = {}) {
  const { code, stdout, stderr } = await attempt(
    checkout,
    process.execPath,
    ['bin/lading', 'call', method, JSON.stringify(params)],
    { env },
  );
  return { code, stderr, result: JSON.parse(stdout) };
}

/** Runs Node with 600 MB of memory. The data limit counts buffers too, which Node's own heap limit does not. */
export function cappedNode(...args) {
  const node = [process.execPath, '--max-old-space-size=128', ...args];
  return attempt(checkout, 'sh', ['-c', 'ulimit -d 600000 && exec "$@"', 'sh', ...node]);
}

/** The result of `bin/lading call` under that cap. */
export async function ladingCapped(method, params) {
  const { stdout, stderr } = await cappedNode('bin/lading', 'call', method, JSON.stringify(params));
  if (stdout === '') throw new Error(`${method} died: ${stderr.slice(0, 2000)}`);
  return JSON.parse(stdout);
}

/** Writes `{ 'a/b.txt': 'text' }` under a folder. */
export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}
