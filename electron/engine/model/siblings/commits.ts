import { recordableCommit } from '../../git/refs';
import { commitCount } from '../../git/rev-list';
import type { Dataset } from '../dataset';
import type { Clone } from './clone';
import { HEADS } from './refspecs';

/** How many commits `tips` reach that `known` do not. Ids that this clone lacks are passed over. */
export async function countCommits(
  dataset: Dataset,
  tips: Iterable<string>,
  known: Iterable<string>,
): Promise<number> {
  const old = new Set(known);
  const fresh = [...tips].filter((id) => !old.has(id));

  return commitCount(dataset, { tips: fresh, except: old, ignoreMissing: true });
}

/** The commit that a push publishes: never an adjusted one. */
export async function currentCommit({ dataset, head, refs }: Clone): Promise<string | null> {
  return head.branch === null ? recordableCommit(dataset) : (refs.get(HEADS + head.branch) ?? null);
}
