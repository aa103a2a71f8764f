import { join } from 'node:path';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { annex, ensureAnnex } from '../../annex/annex';
import { git } from '../../git/git';
import { listRefs } from '../../git/refs';
import type { Clone } from '../../model/siblings/clone';
import { countCommits } from '../../model/siblings/commits';
import type { Remote } from '../../model/siblings/configured';
import { ANNEX_BRANCH, HEADS, type Outgoing, shortName } from '../../model/siblings/refspecs';
import { namesIn } from '../../system/files';
import { explainFailure, knownCause } from '../../system/tool-errors';
import { connectionTo, refreshRefs } from '../fetch/refresh-refs';

const ANNEX_ATTEMPTS = 3;

export interface HistoryResult {
  /** Names of the branches and tags that went. */
  sent: string[];
  refused: LadingError[];
  notes: string[];
}

/** Commits the journal and merges the fetched git-annex branches into the local one. */
export async function settleAnnexBranch(clone: Clone): Promise<void> {
  // Any read of the branch does it. `git annex merge` would also merge into the user's branch.
  await annex(clone.dataset, [
    'numcopies',
    '-c',
    'annex.alwayscommit=true',
    '-c',
    'annex.merge-annex-branches=true',
  ]);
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
  const pending = (await namesIn(join(dataset.commonDir, 'annex', 'journal'))).length > 0;
  if (!pending && their.length > 0 && (await countCommits(dataset, ours, their)) === 0) return null;
  if (local && !pending && (await countCommits(dataset, their, ours)) === 0) return local;
  if (!(await ensureAnnex(dataset))) return null;
  await settleAnnexBranch(clone);
  return clone.refs.get(ANNEX_BRANCH) ?? null;
}

function explainRefusal(
  clone: Clone,
  { name }: Remote,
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

/** One `git push`. Returns the reason for each ref that did not go. */
async function pushRefs(
  clone: Clone,
  remote: Remote,
  refs: Outgoing[],
  leases: string[],
): Promise<Map<string, LadingError>> {
  const refspecs = refs.map(({ id, target }) => `${id}:${target}`);
  const { code, text, stderr } = await git(
    clone.dataset,
    [
      '-c',
      `remote.${remote.name}.mirror=false`,
      'push',
      '--porcelain',
      '--recurse-submodules=no',
      '--no-follow-tags',
      ...leases,
      '--',
      remote.name,
      ...refspecs,
    ],
    { okCodes: 'any', mayBeSilent: true, env: await connectionTo(clone, remote.pushUrl) },
  );
  const refused = new Map<string, LadingError>();
  for (const [, ref = '', reason = ''] of text.matchAll(/^!\t[^\t:]*:([^\t]+)\t(.*)$/gm))
    refused.set(ref, explainRefusal(clone, remote, ref, reason, stderr));
  if (code !== 0 && refused.size === 0) throw explainFailure(stderr);
  return refused;
}

/** Sends the refs that the sibling lacks, and the git-annex branch, which is merged and never forced. */
export async function sendHistory(
  clone: Clone,
  remote: Remote,
  outgoing: Outgoing[],
  theirs: Map<string, string>,
  force = false,
): Promise<HistoryResult> {
  const { dataset } = clone;
  const notes: string[] = [];
  const due: Outgoing[] = [];
  const leases: string[] = [];
  const replaced = new Map<string, string>();
  for (const ref of outgoing) {
    const their = theirs.get(ref.target);
    if (their === ref.id) continue;
    if (their && force) {
      leases.push(`--force-with-lease=${ref.target}:${their}`);
      if ((await countCommits(dataset, [their], [ref.id])) > 0) {
        replaced.set(ref.target, `refs/replaced/${their.slice(0, 10)}`);
        await git(dataset, ['update-ref', `refs/replaced/${their.slice(0, 10)}`, their]);
      }
    } else if (
      their &&
      ref.target.startsWith(HEADS) &&
      (await countCommits(dataset, [ref.id], [their])) === 0
    ) {
      notes.push(`${remote.name} has newer commits on ${shortName(ref.target)}. Update to get them.`);
      continue;
    }
    due.push(ref);
  }
  const withAnnex = (id: string | null): Outgoing[] => (id ? [{ id, target: ANNEX_BRANCH }] : []);
  const all = [...due, ...withAnnex(await annexTip(clone, theirs))];
  if (all.length === 0) return { sent: [], refused: [], notes };
  const refused = await pushRefs(clone, remote, all, leases);
  // The sibling's own git-annex, or a colleague, may have moved that branch in the meantime.
  for (let attempt = 1; attempt < ANNEX_ATTEMPTS && refused.get(ANNEX_BRANCH)?.fix; attempt++) {
    const again = withAnnex(await annexTip(clone, await refreshRefs(clone, remote)));
    if (again.length === 0 || (await pushRefs(clone, remote, again, [])).size === 0)
      refused.delete(ANNEX_BRANCH);
  }
  clone.refs = await listRefs(dataset);
  for (const [ref, keptAs] of replaced) {
    if (!refused.has(ref))
      notes.push(
        `The commits that ${shortName(ref)} had on ${remote.name} are kept in this clone as ${keptAs}.`,
      );
  }
  const sent = all.filter(({ target }) => !refused.has(target)).map(({ target }) => shortName(target));
  if (refused.size > 1) refused.delete(ANNEX_BRANCH);
  return { sent, refused: [...refused.values()], notes };
}
