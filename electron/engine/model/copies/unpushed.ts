import type { Unpushed } from '@shared/contract/storage';
import { gitText } from '../../git/git';
import { correspondingBranch } from '../../git/refs';
import type { Dataset } from '../dataset';
import type { Clone } from '../siblings/clone';
import { currentCommit } from '../siblings/commits';
import { shortName } from '../siblings/refspecs';

function localTips({ refs }: Clone): [ref: string, id: string][] {
  return [...refs].filter(
    ([ref]) =>
      /^refs\/(heads|tags)\//.test(ref) && !/^refs\/heads\/((synced\/)?git-annex$|views\/)/.test(ref),
  );
}

/** The commits that `tips` reach and `known` do not, without those that only adjust a branch. */
async function commitsBeyond(dataset: Dataset, tips: string[], known: string[]): Promise<Set<string>> {
  const old = new Set(known);
  const fresh = tips.filter((id) => !old.has(id));
  if (fresh.length === 0) return new Set();
  const text = await gitText(
    dataset,
    ['rev-list', '--ignore-missing', '--invert-grep', '--grep=^git-annex adjusted branch$', '--stdin'],
    {
      input: `${[...fresh, ...[...old].map((id) => `^${id}`)].join('\n')}\n`,
    },
  );
  return new Set(text.split('\n').filter(Boolean));
}

/** `recorded` is the commit that the superdataset names, which may be on no branch any more. */
export async function unpushedCommits(
  clone: Clone,
  published: string[],
  recorded?: string,
): Promise<Unpushed> {
  const { dataset, head } = clone;
  const tips = localTips(clone);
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
  if (!clone.refs.has('refs/stash')) return [];
  const logged = await gitText(clone.dataset, ['rev-list', '--walk-reflogs', 'refs/stash', '--']);
  const stashes = [...new Set([clone.refs.get('refs/stash') ?? '', ...logged.split('\n')])].filter(Boolean);
  const loose = await commitsBeyond(clone.dataset, stashes, [
    ...published,
    ...localTips(clone).map(([, id]) => id),
  ]);
  return stashes.filter((id) => loose.has(id));
}
