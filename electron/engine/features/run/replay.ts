import { LadingError } from '@shared/errors';
import { shortId } from '@shared/format';
import { ensureAnnex } from '../../annex/init';
import { checkOutCommit } from '../../git/checkout';
import { cherryPick, mergeCommits } from '../../git/merge';
import { isAncestor } from '../../git/merge-base';
import { readHead, recordableCommit, requireCommit, resolveCommit } from '../../git/refs';
import { diffTrees } from '../../git/trees';
import { requireFinished } from '../../git/unfinished';
import type { Dataset } from '../../model/dataset';
import { childrenOf, installedMember } from '../../model/hierarchy';
import type { Commit } from '../../model/runs/list';
import type { Move } from '../../model/runs/rerun-plan';
import { someNames } from '../../model/status/clean';
import { withWriteLock } from '../../model/write-lock';
import type { Keeping } from '../../operations/checkout/aside';
import { guardUnseen, targetsOfCommits } from '../../operations/checkout/guard';
import { propagateAdjusted } from '../../operations/commit/commit';
import { uncancellable } from '../../runtime/task';

async function checkOutGuarded(
  keeping: Keeping,
  dataset: Dataset,
  commit: string,
  branch?: string,
): Promise<void> {
  requireFinished(dataset);
  await guardUnseen(keeping, dataset, await diffTrees(dataset, await resolveCommit(dataset, 'HEAD'), commit));
  await checkOutCommit(dataset, commit, branch);
}

/** Puts installed subdatasets at the commits now recorded, so that a run sees the inputs of its time. Their branches stay. */
async function alignSubdatasets(keeping: Keeping, dataset = keeping.top): Promise<void> {
  for (const found of await childrenOf({ dataset, prefix: '' })) {
    const { path, commit } = found;
    const child = installedMember(found)?.dataset;
    if (!child || !commit || (await recordableCommit(child)) === commit) continue;
    if ((await readHead(child)).adjusted || !(await resolveCommit(child, commit))) {
      throw new LadingError(
        'commit-missing',
        `The subdataset ${path} cannot be put at ${shortId(commit)}, where the rerun needs it.`,
      );
    }
    await withWriteLock(child, async () => {
      await checkOutGuarded(keeping, child, commit);
      await alignSubdatasets(keeping, child);
    });
  }
}

/** Checks out a commit: on the rerun's own new branch, or detached. */
export async function moveTo(keeping: Keeping, commit: string, branch?: string): Promise<void> {
  await uncancellable(() => checkOutGuarded(keeping, keeping.top, commit, branch));
  await alignSubdatasets(keeping);
}

async function apply(keeping: Keeping, original: Commit, attempt: () => Promise<string[]>): Promise<void> {
  const dataset = keeping.top;
  await ensureAnnex(dataset);
  await guardUnseen(keeping, dataset, await targetsOfCommits(dataset, [original.commit]));
  await uncancellable(async () => {
    const conflicts = await attempt();
    if (conflicts.length === 0) return propagateAdjusted(dataset);
    throw new LadingError(
      'conflict',
      `The commit ${shortId(original.commit)} conflicts with the new results in ${someNames(conflicts)}. The rerun stopped before it.`,
    );
  });
  await alignSubdatasets(keeping);
}

export function pick(keeping: Keeping, commit: Commit): Promise<void> {
  return apply(keeping, commit, () => cherryPick(keeping.top, commit.commit));
}

/** Rebuilds a range on another base, with its side branches and merges. */
export class Replay {
  /** For each original commit, the one that stands for it. */
  private readonly counterparts = new Map<string, string>();

  constructor(
    private readonly keeping: Keeping,
    private readonly onto: string,
    private readonly branch: string | undefined,
  ) {}

  /** Commits between the new base and the first run are kept as they are. */
  private async baseFor(parent: string | undefined): Promise<string> {
    if (!parent) return this.onto;
    return (
      this.counterparts.get(parent) ??
      ((await isAncestor(this.keeping.top, this.onto, parent)) ? parent : this.onto)
    );
  }

  private async goTo(commit: string): Promise<void> {
    if ((await resolveCommit(this.keeping.top, 'HEAD')) !== commit)
      await moveTo(this.keeping, commit, this.branch);
  }

  private async merge(commit: Commit, others: string[]): Promise<void> {
    await apply(this.keeping, commit, () => mergeCommits(this.keeping.top, others, commit.message));
  }

  /** Makes one move; `run` is called with the right base checked out. */
  async make({ action, commit }: Move, run: () => Promise<void>): Promise<void> {
    const base = await this.baseFor(commit.parents[0]);
    const others = commit.parents.slice(1).map((parent) => this.counterparts.get(parent) ?? parent);
    const unchanged = action !== 'run' && [base, ...others].join() === commit.parents.join();
    await this.goTo(unchanged ? commit.commit : base);
    if (action === 'run') await run();
    else if (!unchanged && others.length > 0) await this.merge(commit, others);
    else if (!unchanged && action === 'pick') await pick(this.keeping, commit);
    // An unrelated history starts at a commit with no parent, which is merged in as it is.
    const isRoot = action !== 'run' && commit.parents.length === 0;
    this.counterparts.set(
      commit.commit,
      isRoot ? commit.commit : await requireCommit(this.keeping.top, 'HEAD'),
    );
  }
}
