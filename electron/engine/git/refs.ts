import { join } from 'node:path';
import { readTextIfPresent } from '../system/files';
import { gitText } from './git';
import { readRefFiles } from './ref-files';
import type { Repository } from './repository';

export interface Head {
  /** The branch to push, record and compare: on an adjusted branch, the one it derives from. `null` if detached. */
  branch: string | null;
  /** The name of the adjusted branch, if one is checked out. */
  adjusted: string | null;
}

/** `main` for `adjusted/main(unlocked)`, and `null` for a branch that is not adjusted. */
export function correspondingBranch(branch: string): string | null {
  return /^adjusted\/(.+)\([^()]*\)$/.exec(branch)?.[1] ?? null;
}

export async function readHead(repository: Repository & { gitDir: string }): Promise<Head> {
  let name = /^ref: refs\/heads\/(.+)/.exec(
    (await readTextIfPresent(join(repository.gitDir, 'HEAD'))) ?? '',
  )?.[1];
  // With reftable storage the file is a placeholder.
  if (name === '.invalid') name = await gitText(repository, ['branch', '--show-current']);
  if (!name) return { branch: null, adjusted: null };
  const corresponding = correspondingBranch(name);
  return corresponding ? { branch: corresponding, adjusted: name } : { branch: name, adjusted: null };
}

export async function resolveCommit(repository: Repository, revision: string): Promise<string | null> {
  const args = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`];
  return (await gitText(repository, args, { okCodes: [0, 1, 128] })) || null;
}

/** The commit that a superdataset records for this dataset: never an adjusted one. `null` before the first commit. */
export async function recordableCommit(repository: Repository & { gitDir: string }): Promise<string | null> {
  const { branch, adjusted } = await readHead(repository);
  return resolveCommit(repository, adjusted ? `refs/heads/${branch}` : 'HEAD');
}

async function askForRefs(repository: Repository, order: string): Promise<Map<string, string>> {
  const args = ['for-each-ref', `--sort=${order}`, '--format=%(refname) %(objectname)'];
  const lines = (await gitText(repository, args)).split('\n').filter(Boolean);
  return new Map(lines.map((line) => line.split(' ') as [string, string]));
}

/** Object ids by full ref name, sorted by name. */
export async function listRefs(repository: Repository & { gitDir: string }): Promise<Map<string, string>> {
  return readRefFiles(repository.gitDir) ?? askForRefs(repository, 'refname');
}

/** As `listRefs`, most recently committed first. */
export function listRefsByDate(repository: Repository): Promise<Map<string, string>> {
  return askForRefs(repository, '-committerdate');
}
