import type { Repository } from '../git/repository';
import { annex } from './annex';

const MERGING = ['-c', 'annex.merge-annex-branches=true'];

/** Merges the fetched git-annex branches into the local one, and commits the journal. Only `force` does so against the user's settings. */
export async function mergeAnnexBranches(repository: Repository, { force = false } = {}): Promise<void> {
  // Any reading of the branch does it. `git annex merge` would touch the user's own branch too.
  await annex(repository, ['numcopies', ...(force ? [...MERGING, '-c', 'annex.alwayscommit=true'] : [])]);
}

/** Merges a commit into the branch that the present, adjusted one derives from, and brings the files up to date. */
export async function mergeIntoAdjusted(repository: Repository, commit: string): Promise<void> {
  await annex(repository, ['merge', commit]);
}

/** Replaces the history of the git-annex branch by its present state. */
export async function forgetAnnexHistory(repository: Repository, { dropDead = false } = {}): Promise<void> {
  await annex(repository, ['forget', '--force', ...MERGING, ...(dropDead ? ['--drop-dead'] : [])]);
}
