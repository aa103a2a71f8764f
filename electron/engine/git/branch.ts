import { porcelain } from './porcelain';
import type { Repository } from './repository';

/** With `track`, `start` is a sibling's branch, which the new one follows. */
export async function addBranch(
  repository: Repository,
  name: string,
  start: string,
  { track = false } = {},
): Promise<void> {
  await porcelain(repository, (client) => client.branch([...(track ? ['--track'] : []), '--', name, start]));
}

/** Deletes it even if no other branch has its commits. */
export async function deleteBranch(repository: Repository, name: string): Promise<void> {
  await porcelain(repository, (client) => client.branch(['--delete', '--force', '--', name]));
}
