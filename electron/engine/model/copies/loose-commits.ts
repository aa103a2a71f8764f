import { describeFiles } from '../../annex/tracked-files';
import { logCommits } from '../../git/log';
import { GITLINK, objectSizes } from '../../git/objects';
import { type ReflogEntry, readReflog } from '../../git/reflog';
import { correspondingBranch } from '../../git/refs';
import { STASH } from '../../git/stash';
import type { Clone } from '../siblings/clone';
import { HEADS, shortName } from '../siblings/refspecs';
import { ADJUSTING, commitsBeyond, localTips } from './unpushed';

// History that no branch or tag holds, and that a backup therefore does not take along.

/** Its records are compared one by one, since its commits say nothing of their own. */
export const isAnnexBranch = (ref: string): boolean =>
  /^refs\/(heads\/(synced\/)?|remotes\/.+\/)git-annex$/.test(ref);

/** Another name for a branch, and git-annex's note of the index. */
const DERIVED = /^refs\/(remotes\/.+\/HEAD|annex\/last-index)$/;
const VIEW = /^refs\/(heads|remotes\/[^/]+)\/views\//;

/** git-annex makes a view from the metadata, and names its commit after it. A user's branch may be called `views/…` too. */
async function viewTips({ dataset }: Clone, refs: [ref: string, id: string][]): Promise<Set<string>> {
  const tips = refs.flatMap(([ref, id]) => (VIEW.test(ref) ? [id] : []));
  const commits = await logCommits(dataset, { tips, noWalk: true, fields: ['subject'] });
  return new Set(commits.flatMap(({ id, subject }) => (VIEW.test(subject) ? [id] : [])));
}

/** Refs of any other kind whose objects are in none of `held`: notes, replaced commits, branches that a sibling has lost. */
export async function looseRefs(clone: Clone, held: string[]): Promise<Map<string, string>> {
  const known = new Set([...held, ...localTips(clone).map(([, id]) => id)]);
  const unknown = [...clone.refs].filter(
    ([ref, id]) => !known.has(id) && ref !== STASH && !isAnnexBranch(ref) && !DERIVED.test(ref),
  );
  const views = await viewTips(clone, unknown);
  const others = unknown.filter(([, id]) => !views.has(id));
  const sizes = await objectSizes(
    clone.dataset,
    others.flatMap(([, id]) => [`${id}^{commit}`, `${id}^{tag}`]),
  );
  const isCommit = (index: number): boolean =>
    !Number.isNaN(sizes[2 * index]) && Number.isNaN(sizes[2 * index + 1]);
  const commits = others.filter((_, index) => isCommit(index)).map(([, id]) => id);
  const beyond = await commitsBeyond(clone.dataset, commits, [...known]);
  return new Map(others.filter(([, id], index) => !isCommit(index) || beyond.has(id)));
}

/** The commits that were made in this clone, and those that an amend or a rebase has replaced since. */
export function madeAndReplaced(entries: ReflogEntry[]): { made: string[]; replaced: string[] } {
  const made: string[] = [];
  const replaced: string[] = [];
  let beforeRebase: string | undefined;
  for (const [index, { id, reason }] of entries.entries()) {
    const previous = entries[index - 1]?.id;
    const step = /^(?:rebase|pull)[^:(]*\((\w+)\)/.exec(reason)?.[1];
    if (step === 'start') beforeRebase = previous;
    else if (step === 'finish' || step === 'abort') {
      if (step === 'finish') made.push(id);
      if (step === 'finish' && beforeRebase) replaced.push(beforeRebase);
      beforeRebase = undefined;
    } else if (!beforeRebase && !/^(clone|checkout|reset):|: Fast-forward$/.test(reason)) {
      made.push(id);
      if (previous && reason.startsWith('commit (amend)')) replaced.push(previous);
    }
  }
  return { made, replaced };
}

/** The newest of the commits that were made here and that only the reflog still holds, with their subjects. */
export async function leftBehind(clone: Clone, held: string[]): Promise<{ id: string; subject: string }[]> {
  const { dataset, refs } = clone;
  const { made, replaced } = madeAndReplaced(await readReflog(dataset, 'HEAD'));
  const known = [...held, ...refs.values(), ...replaced, 'HEAD'];
  const loose = await commitsBeyond(dataset, made, known);
  // git-annex has copied what was committed on an adjusted branch, or in a view.
  for (const ref of loose.size > 0 ? refs.keys() : [])
    if (/^refs\/heads\/(adjusted|views)\//.test(ref))
      for (const { id } of await readReflog(dataset, ref)) loose.delete(id);
  const commits = await logCommits(dataset, { tips: loose, noWalk: true, fields: ['subject', 'parents'] });
  const older = new Set(commits.flatMap(({ parents }) => parents));
  return commits.filter(({ id }) => !older.has(id));
}

/** Adjusted branches whose adjusting commit does more than lock, unlock or hide files, as after `git commit --amend`. */
export async function amendedAdjustments(
  { dataset, refs }: Clone,
  held: string[],
): Promise<Map<string, string>> {
  const amended = new Map<string, string>();
  for (const [ref, tip] of refs) {
    if (!ref.startsWith(HEADS) || correspondingBranch(shortName(ref)) === null) continue;
    const commits = await logCommits(dataset, {
      tips: [tip],
      except: held,
      ignoreMissing: true,
      containing: ADJUSTING,
      fields: [],
      changes: 'first-parent',
    });
    const changes = commits
      .flatMap(({ changes }) => changes)
      .filter(({ after }) => after && after.mode !== GITLINK);
    const files = await describeFiles(
      dataset,
      changes.flatMap(({ after }) => after ?? []),
    );
    if (files.some(({ key }) => key === null)) amended.set(ref, tip);
  }
  return amended;
}
