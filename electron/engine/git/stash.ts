import { gitText } from './git';
import type { Repository } from './repository';

export const STASH = 'refs/stash';

/** A stash keeps the staged and the untracked files in its parents. */
export interface Stash {
  id: string;
  parents: string[];
}

/** Newest first. Ask only if the ref `STASH` exists. Queries need this, so it cannot be simple-git's, which needs trust. */
export async function listStashes(repository: Repository): Promise<Stash[]> {
  const text = await gitText(repository, ['log', '--walk-reflogs', '--format=%H %P', STASH, '--']);
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => {
      const [id = '', ...parents] = line.trim().split(' ');
      return { id, parents };
    });
}
