import { dirname } from 'node:path';
import { unlessStuckOnFullDisk } from '../system/full-disk';
import { guardPlumbing } from '../system/guard';
import { type Output, type RunOptions, run } from '../system/spawn';
import { damageIn } from '../system/tool-errors';
import { type CommandOptions, type CommandResult, withExpected } from './failures';
import type { Repository } from './repository';

export interface GitOptions<Name extends string = never> extends CommandOptions<Name> {
  /** It may be silent for long and starts no git-annex here, so silence on a full disk is no reason to end it. */
  mayBeSilent?: boolean;
}

/** For a command that stores objects, which change nothing that the user sees, and starts no hook or filter. */
export const STORES_OBJECTS = { logged: false, needsTrust: false, mayBeSilent: true } as const;

/** Runs git, by default with the user's trust in the repository and in the job's log. Paths are literal, never patterns. */
export async function git<Name extends string = never>(
  repository: Repository,
  args: string[],
  { mayBeSilent, ...options }: GitOptions<Name> = {},
): Promise<CommandResult<Name>> {
  const { root } = repository;
  const env = { ...(options.needsTrust === false && (await guardPlumbing(repository))), ...options.env };
  // Failures are known by their English text.
  const wholeEnv = options.wholeEnv && { ...options.wholeEnv, LANGUAGE: 'en' };
  const runGit = (more: RunOptions): Promise<Output> =>
    run('git', ['--literal-pathspecs', ...args], { ...more, cwd: root, env, wholeEnv });
  return withExpected(options, (more) =>
    mayBeSilent || options.readOnly
      ? runGit(more)
      : unlessStuckOnFullDisk(root, (onOutput) => runGit({ ...more, onOutput })),
  );
}

/** Runs git for a local command that only reads, and starts no hook or filter. It needs no trust, and is not logged. */
export async function readGit<Name extends string = never>(
  repository: Repository,
  args: string[],
  options: CommandOptions<Name> = {},
): Promise<CommandResult<Name>> {
  // git would take a repository with a damaged HEAD for a plain folder, and answer for the superdataset.
  const ceiling = 'gitDir' in repository && { GIT_CEILING_DIRECTORIES: dirname(repository.root) };
  const env = { ...ceiling, ...options.env };
  const result = await git(repository, args, {
    logged: false,
    needsTrust: false,
    readOnly: true,
    ...options,
    env,
  });
  // git reports a damaged object or ref, and then goes on as if it did not exist.
  const damage = result.stderr && damageIn(result.stderr);
  if (damage) throw damage;
  return result;
}

/** The trimmed output of a git command that only reads. An expected failure usually leaves it empty. */
export async function gitText(
  repository: Repository,
  args: string[],
  options: CommandOptions<string> = {},
): Promise<string> {
  return (await readGit(repository, args, options)).text.trim();
}

/** The fields of a read-only git command run with `-z`. */
export async function gitFields(
  repository: Repository,
  args: string[],
  options: CommandOptions<string> = {},
): Promise<string[]> {
  const fields = (await readGit(repository, args, options)).text.split('\0');
  if (fields.at(-1) === '') fields.pop();
  return fields;
}

/** The input of a command run with `-z`. */
export const nulSeparated = (fields: string[]): string => fields.map((field) => `${field}\0`).join('');
