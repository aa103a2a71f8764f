import { join } from 'node:path';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { listOf } from '@shared/format';
import { ensureAnnex } from '../../annex/init';
import { mergeAnnexBranches } from '../../annex/merge';
import { reachesEach } from '../../git/ancestry';
import { pushEach } from '../../git/push';
import { listRefs } from '../../git/refs';
import { updateRefs } from '../../git/update-ref';
import type { Clone } from '../../model/siblings/clone';
import { countCommits } from '../../model/siblings/commits';
import { type GitSibling, pushAddressOf } from '../../model/siblings/configured';
import { ANNEX_BRANCH, HEADS, type Outgoing, shortName } from '../../model/siblings/refspecs';
import { retrying } from '../../runtime/retry';
import { namesNow } from '../../system/files';
import { knownCause } from '../../system/tool-errors';
import { replacedRef } from '../fetch/keep-displaced';
import { refreshRefs, withConnection } from '../fetch/refresh-refs';
import { fillThere, restageThere } from './unlocked-there';

const ANNEX_ATTEMPTS = 3;
const MANY_REFS = 50;
const PATTERNS = [HEADS, 'refs/tags/'];

export interface HistoryResult {
  /** Names of the branches and tags that went. */
  sent: string[];
  refused: LadingError[];
  notes: string[];
}

/** Commits the journal and merges the fetched git-annex branches into the local one. */
export async function settleAnnexBranch(clone: Clone): Promise<void> {
  await mergeAnnexBranches(clone.dataset, { force: true });
  clone.refs = await listRefs(clone.dataset);
}

/** The tip of the git-annex branch to send, merged with the sibling's; `null` if the sibling knows it all. */
async function annexTip(clone: Clone, theirs: Map<string, string>): Promise<string | null> {
  const { dataset, refs } = clone;
  const local = refs.get(ANNEX_BRANCH);
  const ours = local
    ? [local]
    : [...refs].flatMap(([ref, id]) => (/^refs\/remotes\/.*\/git-annex$/.test(ref) ? [id] : []));
  if (ours.length === 0) return null;
  const their = [theirs.get(ANNEX_BRANCH) ?? []].flat();
  const pending = namesNow(join(dataset.commonDir, 'annex', 'journal')).length > 0;
  if (!pending && their.length > 0 && (await countCommits(dataset, ours, their)) === 0) return null;
  if (local && !pending && (await countCommits(dataset, their, ours)) === 0) return local;
  if (!(await ensureAnnex(dataset))) return null;
  await settleAnnexBranch(clone);
  return clone.refs.get(ANNEX_BRANCH) ?? null;
}

function explainRefusal(
  clone: Clone,
  { name }: GitSibling,
  ref: string,
  reason: string,
  stderr: string,
): LadingError {
  const detail = `${reason}\n${stderr}`.trim();
  const refuse = (why: string): LadingError =>
    new LadingError('push-rejected', `${shortName(ref)} was not pushed: ${why}`, { detail });
  if (/non-fast-forward|fetch first|stale info/.test(reason) && reason.startsWith('[rejected]')) {
    return new LadingError(
      'push-rejected',
      `${shortName(ref)} was rejected: ${name} has commits that this clone lacks. Update first, then push again.`,
      {
        detail,
        fix: fixBy('Update', 'dataset.update', { dataset: clone.dataset.root, sibling: name }),
      },
    );
  }
  if (/already exists/.test(reason)) return refuse(`${name} has a different tag of that name.`);
  if (/currently checked out/.test(reason))
    return refuse(`it is checked out in ${name}. Set receive.denyCurrentBranch to updateInstead there.`);
  if (/Working directory has|Could not update working tree/.test(reason))
    return refuse(`${name} has unsaved changes in its files. Save or discard them there.`);
  const cause = knownCause(stderr);
  if (cause)
    return new LadingError(cause.code, `${shortName(ref)} was not pushed to ${name}. ${cause.message}`, {
      detail,
    });
  const hook = /^remote: *(\S.*?)\s*$/m.exec(stderr)?.[1];
  return refuse(`${name} rejected it (${hook ?? /\((.*)\)/.exec(reason)?.[1] ?? reason}).`);
}

const refspecOf = ({ id, target }: Outgoing): string => `${id}:${target}`;

/**
 * git compares each refspec that names a ref with every ref of both sides, which for thousands takes a minute.
 * So many refs go by two patterns, less the refs that are not to go.
 */
function refspecsFor(due: Outgoing[], ours: Map<string, string>, theirs: Map<string, string>): string[] {
  const isMatched = (ref: string): boolean => PATTERNS.some((start) => ref.startsWith(start));
  const matched = new Set(
    due.flatMap(({ target, id }) => (isMatched(target) && ours.get(target) === id ? [target] : [])),
  );
  const named = due.filter(({ target }) => !matched.has(target));
  const left = [...ours].filter(([ref, id]) => isMatched(ref) && !matched.has(ref) && theirs.get(ref) !== id);
  if (matched.size < MANY_REFS + left.length) return due.map(refspecOf);
  // The first stays first, since some hosts make it their default branch.
  const first = due.slice(0, 1).filter(({ target }) => matched.has(target));
  return [
    ...[...first, ...named].map(refspecOf),
    ...PATTERNS.map((start) => `${start}*:${start}*`),
    ...left.map(([ref]) => `^${ref}`),
  ];
}

/** One `git push`. Returns the reason for each ref that did not go. */
async function pushRefs(
  clone: Clone,
  sibling: GitSibling,
  refspecs: string[],
  leases?: Map<string, string>,
): Promise<Map<string, LadingError>> {
  const push = (): ReturnType<typeof pushEach> =>
    withConnection(clone, sibling, pushAddressOf(sibling), (env) =>
      retrying(() => pushEach(clone.dataset, sibling.name, refspecs, { leases, env })),
    );
  const first = await push();
  const seemsChanged = [...first.rejected.values()].some((reason) =>
    /Working directory has unstaged/.test(reason),
  );
  const { rejected, stderr } = seemsChanged && (await restageThere(sibling)) ? await push() : first;
  return new Map(
    [...rejected].map(([ref, reason]) => [ref, explainRefusal(clone, sibling, ref, reason, stderr)]),
  );
}

/** Sends the refs that the sibling lacks, and the git-annex branch, which is merged and never forced. */
export async function sendHistory(
  clone: Clone,
  sibling: GitSibling,
  outgoing: Outgoing[],
  theirs: Map<string, string>,
  force = false,
): Promise<HistoryResult> {
  const { dataset } = clone;
  const notes: string[] = [];
  const changed = outgoing.filter(({ target, id }) => theirs.get(target) !== id);
  const compared = changed.flatMap((ref) => {
    const their = theirs.get(ref.target);
    return their && (force || ref.target.startsWith(HEADS)) ? [{ ...ref, their }] : [];
  });
  const reaches = await reachesEach(
    dataset,
    compared.map(({ id, their }) => (force ? { tip: id, commit: their } : { tip: their, commit: id })),
  );
  const behind = new Set(
    force ? [] : compared.filter((_, index) => reaches[index]).map(({ target }) => target),
  );
  if (behind.size > 0)
    notes.push(
      `${sibling.name} has newer commits on ${listOf([...behind].map(shortName))}. Update to get them.`,
    );
  const due = changed.filter(({ target }) => !behind.has(target));
  const leases = new Map(force ? compared.map(({ target, their }) => [target, their]) : []);
  const replaced = force ? compared.filter((_, index) => !reaches[index]) : [];
  await updateRefs(dataset, Object.fromEntries(replaced.map(({ their }) => [replacedRef(their), their])));
  const withAnnex = (id: string | null): Outgoing[] => (id ? [{ id, target: ANNEX_BRANCH }] : []);
  const all = [...due, ...withAnnex(await annexTip(clone, theirs))];
  if (all.length === 0) return { sent: [], refused: [], notes };
  const refused = await pushRefs(clone, sibling, refspecsFor(all, clone.refs, theirs), leases);
  // The sibling's own git-annex, or a colleague, may have moved that branch in the meantime.
  for (let attempt = 1; attempt < ANNEX_ATTEMPTS && refused.get(ANNEX_BRANCH)?.fix; attempt++) {
    const again = withAnnex(await annexTip(clone, await refreshRefs(clone, sibling, 'push')));
    if (again.length === 0 || (await pushRefs(clone, sibling, again.map(refspecOf))).size === 0)
      refused.delete(ANNEX_BRANCH);
  }
  if (due.some(({ target }) => target.startsWith(HEADS) && !refused.has(target))) await fillThere(sibling);
  clone.refs = await listRefs(dataset);
  for (const { target: ref, their } of replaced) {
    if (!refused.has(ref))
      notes.push(
        `The commits that ${shortName(ref)} had on ${sibling.name} are kept in this clone as ${replacedRef(their)}.`,
      );
  }
  const sent = all.filter(({ target }) => !refused.has(target)).map(({ target }) => shortName(target));
  if (refused.size > 1) refused.delete(ANNEX_BRANCH);
  return { sent, refused: [...refused.values()], notes };
}
