import { unlessStuckOnFullDisk } from '../system/full-disk';
import { guardPlumbing } from '../system/guard';
import { type Output, type RunOptions, run } from '../system/spawn';
import type { Repository } from './repository';

/** Runs git and logs it. Paths are literal, never patterns. */
export async function git(repository: Repository, args: string[], options: RunOptions = {}): Promise<Output> {
  const env = { ...(options.quiet && (await guardPlumbing(repository, args[0]))), ...options.env };
  const runIt = (onOutput?: () => void): Promise<Output> =>
    run('git', ['--literal-pathspecs', ...args], { cwd: repository.root, ...options, env, onOutput });
  // These never start git-annex here, and may be silent for long. A push may be how the user makes room.
  const exempt = options.quiet || args.includes('push') || args[0] === 'clone';
  return exempt ? runIt() : unlessStuckOnFullDisk(repository.root, runIt);
}

/** The trimmed output of a git command that only reads. */
export async function gitText(
  repository: Repository,
  args: string[],
  options: RunOptions = {},
): Promise<string> {
  return (await git(repository, args, { quiet: true, ...options })).text.trim();
}

/** The fields of a read-only git command run with `-z`. */
export async function gitFields(
  repository: Repository,
  args: string[],
  options: RunOptions = {},
): Promise<string[]> {
  const fields = (await git(repository, args, { quiet: true, ...options })).text.split('\0');
  if (fields.at(-1) === '') fields.pop();
  return fields;
}

/** For commands that answer yes or no by their exit code. */
export async function gitSays(repository: Repository, args: string[]): Promise<boolean> {
  return (await git(repository, args, { quiet: true, okCodes: 'any' })).code === 0;
}
