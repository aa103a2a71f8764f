import { existsSync } from 'node:fs';
import { LadingError } from '@shared/errors';
import { annex } from '../../../annex/annex';
import { git } from '../../../git/git';
import { listRefs, resolveCommit } from '../../../git/refs';
import type { Clone } from '../../../model/siblings/clone';
import { localFolder, noSuchSibling, type Remote } from '../../../model/siblings/configured';
import { sharedConnectionFor } from '../../../system/ssh';

export const gitSiblings = ({ remotes }: Clone): Remote[] => [...remotes.values()].filter(({ url }) => url);

/** The sibling to update from; `undefined` if the dataset has none that holds history. */
export function sourceOf(clone: Clone, prefix: string, name?: string): Remote | undefined {
  const siblings = gitSiblings(clone);
  const named = (wanted?: string): Remote | undefined => siblings.find((remote) => remote.name === wanted);
  if (name !== undefined && !clone.remotes.has(name)) throw noSuchSibling(clone, name, prefix);
  if (name !== undefined && !named(name))
    throw new LadingError(
      'no-history',
      `${name} stores content only, so there is no history to update from.`,
    );
  const source =
    named(name) ?? named(clone.config.get(`branch.${clone.head.branch}.remote`)) ?? named('origin');
  if (source || siblings.length < 2) return source ?? siblings[0];
  throw new LadingError(
    'which-sibling',
    `This branch follows no sibling. Choose one of ${siblings.map((remote) => remote.name).join(', ')}.`,
  );
}

/** The ref that holds what was last fetched of the branch to merge. */
export function upstreamRef({ config, head: { branch } }: Clone, { name }: Remote): string {
  const followed =
    config.get(`branch.${branch}.remote`) === name ? config.get(`branch.${branch}.merge`) : undefined;
  return `refs/remotes/${name}/${followed?.replace(/^refs\/heads\//, '') ?? branch}`;
}

async function fetch(
  { dataset }: Clone,
  remote: Remote,
  options: string[],
  refs: string[] = [],
): Promise<void> {
  const folder = localFolder(dataset, remote.url);
  try {
    await git(dataset, ['fetch', '--no-recurse-submodules', ...options, '--', remote.name, ...refs], {
      env: await sharedConnectionFor(remote.url ?? ''),
    });
  } catch (error) {
    if (!folder || existsSync(folder)) throw error;
    throw new LadingError(
      'unreachable',
      `The folder of ${remote.name}, ${folder}, is not there. Is its disk connected?`,
    );
  }
}

/** Fetches branches and tags, and what the sibling knows of where content is. Returns whether there was any news. */
export async function fetchFrom(clone: Clone, remote: Remote): Promise<boolean> {
  const before = clone.refs;
  await fetch(clone, remote, ['--prune']);
  clone.refs = await listRefs(clone.dataset);
  const news = [...clone.refs].filter(([ref, id]) => before.get(ref) !== id).map(([ref]) => ref);
  // Any query merges the git-annex branch; `git annex merge` would also merge into the user's branch.
  if (clone.config.get('annex.uuid') && news.some((ref) => ref.endsWith('/git-annex')))
    await annex(clone.dataset, ['numcopies']);
  return news.length > 0;
}

/** Makes sure of a commit that a superdataset records, which may be on no branch of the sibling. */
export async function obtainCommit(clone: Clone, commit: string, remote?: Remote): Promise<void> {
  if (await resolveCommit(clone.dataset, commit)) return;
  const failure = remote && (await fetch(clone, remote, [], [commit]).catch((error: LadingError) => error));
  if (await resolveCommit(clone.dataset, commit)) return;
  throw new LadingError(
    'commit-missing',
    `The superdataset records the commit ${commit.slice(0, 10)}, which is neither here nor at the sibling. Whoever saved it has yet to push this subdataset.`,
    { detail: failure?.detail },
  );
}
