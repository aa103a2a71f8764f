import type { Parsed } from '@shared/contract';
import type { Conflict } from '@shared/contract/dataset';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { cleanPath, joinPath } from '@shared/paths';
import { commitTree } from '../../../git/commit';
import { requireIdentity } from '../../../git/identity';
import { isAncestor } from '../../../git/merge-base';
import { entryIn, GITLINK } from '../../../git/objects';
import type { TreeChange } from '../../../git/raw-diff';
import { diffTrees, editTree } from '../../../git/trees';
import type { Dataset } from '../../../model/dataset';
import { stateOf } from '../../../model/status/change-state';
import { recordIn } from '../../../model/status/compare';
import { installedAt, type Member } from '../../../model/subdatasets';
import { type Clash, mergeTrees, requireMergeBases } from './merge';

/** One dataset's part in an update. */
export interface Course extends Member {
  /** In its parent. */
  path: string;
  children: Course[];
  mine: string | null;
  /** What to merge, and its name; nothing if there is no news to be had. */
  theirs?: { commit: string; name: string };
  /** Where the branch is to go. Missing until that is worked out, and if the dataset has failed. */
  result?: string | null;
}

async function commitChanges(
  dataset: Dataset,
  parents: string[],
  changes: TreeChange[],
  message: string,
): Promise<string> {
  await requireIdentity(dataset);
  const tree = await editTree(dataset, parents[0] ?? null, changes);
  return commitTree(dataset, tree, parents, `${message}\n`);
}

/** Two moves of a subdataset agree if one leads on from the other, or if its own update joins them. */
async function joinedRecord(
  { dataset, children }: Course,
  { path, mine, theirs }: Clash,
): Promise<string | undefined> {
  const child = installedAt(dataset, path);
  const [a, b] = [recordIn(mine), recordIn(theirs)];
  if (!child || !a || !b) return undefined;
  for (const commit of [a, b, children.find((course) => course.path === path)?.result])
    if (commit && (await isAncestor(child, a, commit)) && (await isAncestor(child, b, commit))) return commit;
  return undefined;
}

async function merged(
  course: Course,
  params: Parsed<'dataset.update'>,
  conflicts: Conflict[],
): Promise<string | null> {
  const { dataset, prefix, mine, theirs } = course;
  if (!mine || !theirs || mine === theirs.commit) return mine ?? theirs?.commit ?? null;
  const bases = await requireMergeBases(dataset, mine, theirs.commit);
  if (bases.includes(theirs.commit)) return mine;
  if (bases.includes(mine)) return theirs.commit;
  if (params.how === 'ff-only') {
    throw new LadingError(
      'diverged',
      `Both this clone and ${theirs.name} have new commits, so it takes a merge.`,
      {
        fix: fixBy('Merge', 'dataset.update', { ...params, how: 'merge' }),
      },
    );
  }
  const { changes, clashes } = await mergeTrees(dataset, mine, theirs.commit, bases);
  const sides = new Map(params.keep?.map(({ path, side }) => [cleanPath(path), side]));
  for (const clash of clashes) {
    const path = joinPath(prefix, clash.path);
    const id = await joinedRecord(course, clash);
    if (id)
      changes.push({ path: clash.path, before: clash.mine, after: { path: clash.path, mode: GITLINK, id } });
    else if (sides.get(path) === 'theirs') for (const change of clash.changes) changes.push(change);
    else if (!sides.has(path)) {
      const state = (after: Clash['mine']): Conflict['mine']['state'] =>
        !after && clash.changes.length > 1 ? 'modified' : stateOf({ before: clash.base, after });
      conflicts.push({
        path,
        holder: prefix,
        subdataset: (clash.mine ?? clash.theirs)?.mode === GITLINK,
        mine: { commit: mine, state: state(clash.mine) },
        theirs: { commit: theirs.commit, state: state(clash.theirs) },
      });
    }
  }
  return commitChanges(dataset, [mine, theirs.commit], changes, `Merge ${theirs.name}`);
}

/** Records subdatasets that the update took forward. One that is ahead by the user's own unsaved doing stays unsaved. */
async function withRecords({ dataset, children }: Course, commit: string): Promise<string> {
  const changes: TreeChange[] = [];
  for (const { dataset: child, path, mine, theirs, result } of children) {
    if (!result || (result === mine && result !== theirs?.commit)) continue;
    const before = await entryIn(dataset, commit, path);
    const recorded = recordIn(before);
    if (recorded && recorded !== result && (await isAncestor(child, recorded, result)))
      changes.push({ path, before, after: { path, mode: GITLINK, id: result } });
  }
  return changes.length === 0
    ? commit
    : commitChanges(dataset, [commit], changes, '[DATALAD] Save updated subdatasets');
}

/** Makes the commits that a dataset's update needs, after its subdatasets', and moves nothing. */
export async function planResult(
  course: Course,
  params: Parsed<'dataset.update'>,
  conflicts: Conflict[],
): Promise<string | null> {
  const commit = await merged(course, params, conflicts);
  return commit && withRecords(course, commit);
}

/** The records of subdatasets that the sibling has changed since the two sides parted, by path. */
export async function newRecords({ dataset, mine, theirs }: Course): Promise<Map<string, string | null>> {
  if (!mine || !theirs || mine === theirs.commit) return new Map();
  const [base = null] = await requireMergeBases(dataset, mine, theirs.commit);
  const changes = await diffTrees(dataset, base, theirs.commit);
  return new Map(
    changes
      .filter(({ before, after }) => recordIn(before) ?? recordIn(after))
      .map(({ path, after }) => [path, recordIn(after)]),
  );
}
