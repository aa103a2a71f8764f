import { LadingError } from '@shared/errors';
import { addBranch, deleteBranch } from '../../git/branch';
import { resetHard } from '../../git/checkout';
import { fetchCommit } from '../../git/fetch';
import { isAncestor } from '../../git/merge-base';
import { correspondingBranch, listRefs, listRefsByDate, readHead, resolveCommit } from '../../git/refs';
import { attachHead, updateRefs } from '../../git/update-ref';
import type { Dataset } from '../../model/dataset';

const ORIGIN = 'refs/remotes/origin/';

/** A source's HEAD may be unborn, adjusted or the git-annex branch; none of those is what a user wants to see. */
async function settleOnBranch(clone: Dataset): Promise<string | null> {
  const [head, refs] = await Promise.all([readHead(clone), listRefs(clone)]);
  if (head.branch === null) return resolveCommit(clone, 'HEAD');
  const tip = refs.get(`refs/heads/${head.branch}`);
  if (tip && !head.adjusted && head.branch !== 'git-annex') return tip;
  const branches = [...(await listRefsByDate(clone)).keys()]
    .flatMap((ref) => (ref.startsWith(ORIGIN) ? [ref.slice(ORIGIN.length)] : []))
    .filter((name) => !/^(HEAD$|git-annex$|synced\/)/.test(name) && correspondingBranch(name) === null);
  const branch = branches.find((name) => name === head.branch) ?? branches[0];
  if (!branch) return resolveCommit(clone, 'HEAD');
  await addBranch(clone, branch, ORIGIN + branch, { track: true });
  await attachHead(clone, branch);
  if (head.adjusted) await deleteBranch(clone, head.adjusted);
  return refs.get(ORIGIN + branch) ?? null;
}

async function requireRecorded(clone: Dataset, commit: string): Promise<void> {
  if (!(await resolveCommit(clone, commit))) await fetchCommit(clone, 'origin', commit);
  if (await resolveCommit(clone, commit)) return;
  throw new LadingError(
    'commit-missing',
    `It lacks the commit ${commit.slice(0, 10)} that the superdataset records.`,
  );
}

/** Points HEAD at what `checkOut` would show, and writes no file. */
export async function settleHead(clone: Dataset, recorded?: string): Promise<boolean> {
  if (!recorded) return (await settleOnBranch(clone)) !== null;
  await requireRecorded(clone, recorded);
  await updateRefs(clone, { HEAD: recorded }, { noDeref: true });
  return true;
}

/** Fills the work tree of a `--no-checkout` clone, at `recorded` if a superdataset names a commit. `false` if it has no commit. */
export async function checkOut(clone: Dataset, recorded?: string): Promise<boolean> {
  const tip = await settleOnBranch(clone);
  const commit = recorded ?? tip;
  if (!commit) return false;
  if (commit !== tip) {
    await requireRecorded(clone, commit);
    // Staying on the branch, moved back, lets later saves be pushed.
    const onBranch = tip && (await isAncestor(clone, commit, tip));
    if (!onBranch) await updateRefs(clone, { HEAD: commit }, { noDeref: true });
  }
  await resetHard(clone, commit);
  return true;
}

/** Fills the work tree at a commit that the user has named, perhaps by its first digits. As for a tag, it is on no branch. */
export async function checkOutVersion(clone: Dataset, version: string): Promise<void> {
  await settleOnBranch(clone);
  if (!(await resolveCommit(clone, version)) && version.length >= 40)
    await fetchCommit(clone, 'origin', version);
  const commit = await resolveCommit(clone, version);
  if (!commit)
    throw new LadingError('no-such-branch', `The source has no branch, tag or commit "${version}".`);
  await updateRefs(clone, { HEAD: commit }, { noDeref: true });
  await resetHard(clone, commit);
}
