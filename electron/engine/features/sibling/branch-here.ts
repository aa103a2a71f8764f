import type { Parsed, Result } from '@shared/contract';
import { shortId } from '@shared/format';
import { switchToNewBranch } from '../../git/checkout';
import { readHead, requireCommit } from '../../git/refs';
import { openDataset } from '../../model/dataset';
import { withWriteLock } from '../../model/write-lock';

export function branchHere(params: Parsed<'sibling.branchHere'>): Promise<Result<'sibling.branchHere'>> {
  const dataset = openDataset(params.dataset);
  return withWriteLock(dataset, async () => {
    if ((await readHead(dataset)).branch !== null) return { done: 0, skipped: 1, failures: [] };
    const branch = `work-${shortId(await requireCommit(dataset))}`;
    await switchToNewBranch(dataset, branch);
    return { done: 1, skipped: 0, failures: [], notes: [`Created the branch ${branch} and switched to it.`] };
  });
}
