import { unlessStuckOnFullDisk } from '../system/full-disk';
import { guardPlumbing } from '../system/guard';
import { type Output, type RunOptions, run } from '../system/spawn';
import type { Repository } from './repository';

function runGit(repository: Repository, args: string[], options: RunOptions): Promise<Output> {
  return run('git', ['--literal-pathspecs', ...args], { cwd: repository.root, ...options });
}

/** Runs git with the user's trust in the repository, and logs it. Paths are literal, never patterns. */
export function git(repository: Repository, args: string[], options: RunOptions = {}): Promise<Output> {
  const runIt = (onOutput?: () => void): Promise<Output> =>
    runGit(repository, args, { ...options, onOutput });
  // These never start git-annex here, and may be silent for long. A push may be how the user makes room.
  const exempt = args.includes('push') || args[0] === 'clone';
  return exempt ? runIt() : unlessStuckOnFullDisk(repository.root, runIt);
}

/** Runs git for a command that only reads, and starts no hook or filter. It needs no trust, and is not logged. */
export async function readGit(
  repository: Repository,
  args: string[],
  options: RunOptions = {},
): Promise<Output> {
  const env = { ...(await guardPlumbing(repository, args[0])), ...options.env };
  return runGit(repository, args, { logged: false, needsTrust: false, readOnly: true, ...options, env });
}

/** The trimmed output of a git command that only reads. */
export async function gitText(
  repository: Repository,
  args: string[],
  options: RunOptions = {},
): Promise<string> {
  return (await readGit(repository, args, options)).text.trim();
}

/** The fields of a read-only git command run with `-z`. */
export async function gitFields(
  repository: Repository,
  args: string[],
  options: RunOptions = {},
): Promise<string[]> {
  const fields = (await readGit(repository, args, options)).text.split('\0');
  if (fields.at(-1) === '') fields.pop();
  return fields;
}

/** For commands that answer yes or no by their exit code. */
export async function gitSays(repository: Repository, args: string[]): Promise<boolean> {
  return (await readGit(repository, args, { okCodes: 'any' })).code === 0;
}
