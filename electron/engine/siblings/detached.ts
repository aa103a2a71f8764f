import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { openDataset } from '../datasets/dataset';
import type { Member } from '../datasets/subdatasets';
import { withWriteLock } from '../datasets/write-lock';
import { git, gitText } from '../git/git';
import { readHead } from '../git/refs';

export function detachedHead({ dataset, prefix }: Member): LadingError {
  const who = prefix ? `The subdataset ${prefix}` : 'This dataset';
  return new LadingError(
    'detached-head',
    `${who} is not on a branch (its HEAD is detached), so its commits have nowhere to go. Put it on a branch and push again.`,
    { fix: { label: 'Create a branch', method: 'sibling.branchHere', params: { dataset: dataset.root } } },
  );
}

export function branchHere(params: Parsed<'sibling.branchHere'>): Promise<Result<'sibling.branchHere'>> {
  const dataset = openDataset(params.dataset);
  return withWriteLock(dataset, async () => {
    if ((await readHead(dataset)).branch !== null) return { done: 0, skipped: 1, failures: [] };
    const branch = `work-${await gitText(dataset, ['rev-parse', '--short=8', 'HEAD'])}`;
    await git(dataset, ['switch', '--create', branch]);
    return { done: 1, skipped: 0, failures: [], notes: [`Created the branch ${branch} and switched to it.`] };
  });
}
