import { LadingError } from '@shared/errors';
import { mergeAnnexBranches } from '../../../annex/merge';
import { fetchCommit, fetchRefs } from '../../../git/fetch';
import { resolveCommit } from '../../../git/refs';
import { trackingPrefix } from '../../../git/remote-settings';
import type { Clone } from '../../../model/siblings/clone';
import {
  followedName,
  type GitSibling,
  gitSiblings,
  noSuchSibling,
} from '../../../model/siblings/configured';
import { keepingDisplaced } from '../../../operations/fetch/keep-displaced';
import { withConnection } from '../../../operations/fetch/refresh-refs';

/** The sibling to update from; `undefined` if the dataset has none that holds history. */
export function sourceOf(clone: Clone, prefix: string, name?: string): GitSibling | undefined {
  const siblings = gitSiblings(clone.siblings);
  const named = (wanted?: string): GitSibling | undefined =>
    siblings.find((sibling) => sibling.name === wanted);
  if (name !== undefined && !clone.siblings.has(name)) throw noSuchSibling(clone.siblings, name, prefix);
  if (name !== undefined && !named(name))
    throw new LadingError(
      'no-history',
      `${name} stores content only, so there is no history to update from.`,
    );
  const source = named(name) ?? named(followedName(clone.config, clone.head.branch)) ?? named('origin');
  if (source || siblings.length < 2) return source ?? siblings[0];
  throw new LadingError(
    'which-sibling',
    `This branch follows no sibling. Choose one of ${siblings.map((sibling) => sibling.name).join(', ')}.`,
  );
}

/** The ref that holds what was last fetched of the branch to merge. */
export function upstreamRef({ config, head: { branch } }: Clone, { name }: GitSibling): string {
  const followed = followedName(config, branch) === name ? config.get(`branch.${branch}.merge`) : undefined;
  return `${trackingPrefix(name)}${followed?.replace(/^refs\/heads\//, '') ?? branch}`;
}

/** Fetches branches and tags, and what the sibling knows of where content is. Returns whether there was any news. */
export async function fetchFrom(clone: Clone, sibling: GitSibling): Promise<boolean> {
  const before = clone.refs;
  await keepingDisplaced(clone, sibling.name, () =>
    withConnection(clone, sibling, sibling.address, (env) =>
      fetchRefs(clone.dataset, sibling.name, { prune: true, tags: true, env }),
    ),
  );
  const news = [...clone.refs].filter(([ref, id]) => before.get(ref) !== id).map(([ref]) => ref);

  if (clone.config.get('annex.uuid') && news.some((ref) => ref.endsWith('/git-annex')))
    await mergeAnnexBranches(clone.dataset);
  return news.length > 0;
}

/** Makes sure of a commit that a superdataset records, which may be on no branch of the sibling. */
export async function obtainCommit(clone: Clone, commit: string, sibling?: GitSibling): Promise<void> {
  if (await resolveCommit(clone.dataset, commit)) return;
  const fetched =
    sibling &&
    (await withConnection(clone, sibling, sibling.address, (env) =>
      fetchCommit(clone.dataset, sibling.name, commit, env),
    ));
  if (await resolveCommit(clone.dataset, commit)) return;
  throw new LadingError(
    'commit-missing',
    `The superdataset records the commit ${commit.slice(0, 10)}, which is neither here nor at the sibling. Whoever saved it has yet to push this subdataset.`,
    { detail: fetched?.refusal },
  );
}
