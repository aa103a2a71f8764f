import type { Parsed, Result } from '@shared/contract';
import { git, gitText } from '../../git/git';
import { readHead } from '../../git/refs';
import { openDataset } from '../../model/dataset';
import { withWriteLock } from '../../model/write-lock';

export function branchHere(params: Parsed<'sibling.branchHere'>): Promise<Result<'sibling.branchHere'>> {
  const dataset = openDataset(params.dataset);
  return withWriteLock(dataset, async () => {
    if ((await readHead(dataset)).branch !== null) return { done: 0, skipped: 1, failures: [] };
    const branch = `work-${await gitText(dataset, ['rev-parse', '--short=8', 'HEAD'])}`;
    await git(dataset, ['switch', '--create', branch]);
    return { done: 1, skipped: 0, failures: [], notes: [`Created the branch ${branch} and switched to it.`] };
  });
}
