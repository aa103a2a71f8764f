import { gitText, readGit } from './git';
import type { Repository } from './repository';
import { type Revisions, revisionArguments } from './revisions';

async function revList(repository: Repository, revisions: Revisions, flags: string[]): Promise<string> {
  const walk = revisionArguments(revisions);
  return walk ? gitText(repository, ['rev-list', ...flags, ...walk.args, '--'], { input: walk.input }) : '';
}

export async function commitIds(repository: Repository, revisions: Revisions): Promise<string[]> {
  return (await revList(repository, revisions, [])).split('\n').filter(Boolean);
}

export async function commitCount(repository: Repository, revisions: Revisions): Promise<number> {
  return Number(await revList(repository, revisions, ['--count']));
}

/** The ids of all blobs in the trees of `commits`, and in the index of every work tree. */
export async function blobsInUse(repository: Repository, commits: string[]): Promise<string[]> {
  const ids: string[] = [];
  const objects = ['--objects', '--no-object-names', '--indexed-objects', '--filter=object:type=blob'];
  await readGit(repository, ['rev-list', ...objects, '--no-walk', '--stdin'], {
    input: commits.map((id) => `${id}\n`).join(''),
    onLine: (id) => ids.push(id),
  });
  return ids;
}
