import type { Unpushed } from '@shared/contract/storage';
import { LadingError } from '@shared/errors';
import { objectSizes } from '../../git/objects';
import { correspondingBranch } from '../../git/refs';
import { commitIds } from '../../git/rev-list';
import { listStashes, STASH } from '../../git/stash';
import type { Dataset } from '../dataset';
import type { Clone } from '../siblings/clone';
import { currentCommit } from '../siblings/commits';
import { shortName } from '../siblings/refspecs';

/** The message of the commit with which git-annex adjusts a branch. */
export const ADJUSTING = 'git-annex adjusted branch';

export function localTips({ refs }: Clone): [ref: string, id: string][] {
  return [...refs].filter(
    ([ref]) =>
      /^refs\/(heads|tags)\//.test(ref) && !/^refs\/heads\/((synced\/)?git-annex$|views\/)/.test(ref),
  );
}

/** The commits that `tips` reach and `known` do not, without those that only adjust a branch. */
export async function commitsBeyond(dataset: Dataset, tips: string[], known: string[]): Promise<Set<string>> {
  const old = new Set(known);
  const fresh = tips.filter((id) => !old.has(id));
  return new Set(
    await commitIds(dataset, {
      tips: fresh,
      except: old,
      ignoreMissing: true,
      notMatching: `^${ADJUSTING}$`,
    }),
  );
}

/** The walk passes over an id that it cannot read, so a damaged branch would seem to have nothing unpushed. */
async function requireReadable(
  dataset: Dataset,
  tips: [ref: string, id: string][],
  published: string[],
): Promise<void> {
  const old = new Set(published);
  const fresh = tips.filter(([, id]) => !old.has(id));
  const sizes = await objectSizes(
    dataset,
    fresh.map(([, id]) => id),
  );
  const [ref] = fresh.find((_, index) => Number.isNaN(sizes[index])) ?? [];
  if (ref)
    throw new LadingError(
      'damaged-history',
      `${shortName(ref)} cannot be read in ${dataset.root}, so it is not known whether it was pushed.`,
    );
}

/** `recorded` is the commit that the superdataset names, which may be on no branch any more. */
export async function unpushedCommits(
  clone: Clone,
  published: string[],
  recorded?: string,
): Promise<Unpushed> {
  const { dataset, head } = clone;
  const tips = localTips(clone);
  await requireReadable(dataset, tips, published);
  const loose = [head.branch === null ? await currentCommit(clone) : null, recorded].filter(
    (id): id is string => !!id,
  );
  const commits = await commitsBeyond(dataset, [...tips.map(([, id]) => id), ...loose], published);
  const names = tips
    .filter(([, id]) => commits.has(id))
    .map(([ref]) => correspondingBranch(shortName(ref)) ?? shortName(ref));
  const detached =
    commits.size > 0 &&
    (await commitsBeyond(dataset, loose, [...published, ...tips.map(([, id]) => id)])).size > 0;
  return { commits: commits.size, branches: [...new Set(names)], detached };
}

/** Stashes that no branch holds, here or on a sibling. */
export async function looseStashes(clone: Clone, published: string[]): Promise<string[]> {
  const newest = clone.refs.get(STASH);
  if (!newest) return [];
  const stashes = [...new Set([newest, ...(await listStashes(clone.dataset)).map(({ id }) => id)])];
  const loose = await commitsBeyond(clone.dataset, stashes, [
    ...published,
    ...localTips(clone).map(([, id]) => id),
  ]);
  return stashes.filter((id) => loose.has(id));
}
