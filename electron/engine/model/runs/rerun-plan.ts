import type { Parsed } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { shortId } from '@shared/format';
import { isValidRef } from '../../git/check-ref-format';
import { readHead, requireCommit, resolveCommit } from '../../git/refs';
import { commitIds } from '../../git/rev-list';
import { type Dataset, datasetId } from '../dataset';
import { type Commit, isRun, isUnreadable, type LoggedCommit, type Run, readCommits } from './list';

export type Range = Pick<Parsed<'run.rerun'>, 'revision' | 'since' | 'onto' | 'branch'>;

export type Move =
  | { action: 'run'; commit: Run }
  /** `skip` is a commit that the starting point already has. */
  | { action: 'pick' | 'merge' | 'skip'; commit: Commit };

export interface Plan {
  moves: Move[];
  /** `null` to run on top of HEAD. */
  onto: string | null;
  /** Records of another dataset, such as those of a superdataset's run that wrote here. They are not run. */
  foreign: number;
}

export function foreignRecord(): LadingError {
  return new LadingError(
    'foreign-record',
    'This run was started in another dataset, probably a superdataset of this one. Run it again from there.',
  );
}

export function belongsTo(id: string | null, { record }: Run): boolean {
  return record.dsid === null || record.dsid === id;
}

export function absentSidecars(commits: LoggedCommit[]): string[] {
  return commits.filter(isUnreadable).flatMap(({ problem }) => (problem.fix?.params.paths ?? []) as string[]);
}

/** Oldest first. */
export async function commitsInRange(dataset: Dataset, { revision, since }: Range): Promise<LoggedCommit[]> {
  const tip = await requireCommit(dataset, revision);
  const from = since
    ? await requireCommit(dataset, since)
    : since === ''
      ? null
      : await resolveCommit(dataset, `${tip}^`);
  const commits = await readCommits(dataset, {
    tips: [tip],
    except: from ? [from] : [],
    order: 'topo',
    reverse: true,
  });
  // A record on a merge spans the commits that its command made, so they are not replayed beside it.
  const spanned = new Set<string>();
  for (const { parents } of commits.filter(isRun).filter(({ parents }) => parents.length === 2))
    for (const id of await commitIds(dataset, { tips: parents.slice(1), except: parents.slice(0, 1) }))
      spanned.add(id);
  return commits.filter(({ commit }) => !spanned.has(commit));
}

async function checkBranch(dataset: Dataset, { onto, branch }: Range): Promise<void> {
  if ((branch || onto !== undefined) && (await readHead(dataset)).adjusted) {
    throw new LadingError('adjusted-branch', 'On an adjusted branch, runs can only be repeated in place.');
  }
  if (!branch) return;
  if (/^(-|HEAD$)/.test(branch) || !(await isValidRef(`refs/heads/${branch}`)))
    throw new LadingError('bad-name', `"${branch}" cannot be the name of a branch.`);
  if (await resolveCommit(dataset, `refs/heads/${branch}`))
    throw new LadingError('branch-exists', `There is already a branch called ${branch}.`);
}

export async function planRerun(dataset: Dataset, range: Range): Promise<Plan> {
  await checkBranch(dataset, range);
  const [all, id] = await Promise.all([commitsInRange(dataset, range), datasetId(dataset)]);
  const unreadable = all.find(isUnreadable);
  if (unreadable) {
    const { problem, commit } = unreadable;
    const fix = problem.fix && {
      ...problem.fix,
      params: { ...problem.fix.params, paths: absentSidecars(all) },
    };
    throw LadingError.from({ ...problem, fix, message: `${shortId(commit)}: ${problem.message}` });
  }
  const runnable = (commit: LoggedCommit): commit is Run =>
    isRun(commit) && commit.parents.length <= 2 && belongsTo(id, commit);
  const foreign = all.filter((commit) => isRun(commit) && !belongsTo(id, commit)).length;
  const first = all.find(runnable);
  if (!first && foreign > 0) throw foreignRecord();
  if (!first) {
    const where =
      range.since === undefined ? 'That commit has no run record' : 'There is no run in that range';
    throw new LadingError('not-a-run', `${where}, so there is nothing to rerun.`);
  }
  const onto =
    range.onto === undefined ? null : await requireCommit(dataset, range.onto || `${first.commit}^`);
  const commits = all.slice(all.indexOf(first));
  const lacking = new Set(
    await commitIds(dataset, { tips: [commits.at(-1)?.commit ?? ''], except: [onto ?? 'HEAD'] }),
  );
  const moves = commits.map((commit): Move => {
    if (runnable(commit)) return { action: 'run', commit };
    if (!lacking.has(commit.commit) || commit.parents.length === 0) return { action: 'skip', commit };
    return { action: commit.parents.length === 1 ? 'pick' : onto ? 'merge' : 'skip', commit };
  });
  return { moves, onto, foreign };
}
