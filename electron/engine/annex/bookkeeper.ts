import { hostname, userInfo } from 'node:os';
import { NO_REPOSITORY } from '../git/config';
import { identityOf } from '../git/identity';
import type { Repository } from '../git/repository';
import { task } from '../runtime/task';

let knownEverywhere = false;

const canCommit = async (repository: Repository): Promise<boolean> =>
  (await identityOf(repository, 'COMMITTER')) !== null;

/**
 * The environment that lets git-annex commit to its own branch before git knows the user's name.
 * Without it a get fails, or git-annex writes a made-up name into the clone's settings, which later saves would use.
 */
export async function bookkeeperIdentity(repository: Repository): Promise<Record<string, string>> {
  if (knownEverywhere || task().env.GIT_COMMITTER_NAME) return {};
  knownEverywhere = await canCommit(NO_REPOSITORY);
  if (knownEverywhere || (await canCommit(repository))) return {};
  const name = process.env.USER ?? userInfo().username;
  const email = `${name}@${hostname()}`;
  return {
    GIT_AUTHOR_NAME: name,
    GIT_AUTHOR_EMAIL: email,
    GIT_COMMITTER_NAME: name,
    GIT_COMMITTER_EMAIL: email,
  };
}
