import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import type { Member } from '../../model/subdatasets';

export function detachedHead({ dataset, prefix }: Member): LadingError {
  const who = prefix ? `The subdataset ${prefix}` : 'This dataset';
  return new LadingError(
    'detached-head',
    `${who} is not on a branch (its HEAD is detached), so its commits have nowhere to go. Put it on a branch and push again.`,
    { fix: fixBy('Create a branch', 'sibling.branchHere', { dataset: dataset.root }) },
  );
}
