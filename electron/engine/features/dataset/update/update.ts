import type { Parsed, Result } from '@shared/contract';
import type { Conflict } from '@shared/contract/dataset';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { objectPath } from '../../../annex/objects';
import { describeFiles } from '../../../annex/tracked-files';
import { GITLINK } from '../../../git/objects';
import type { TreeChange } from '../../../git/raw-diff';
import { readHead, recordableCommit, resolveCommit } from '../../../git/refs';
import { type Dataset, openDataset } from '../../../model/dataset';
import { installedHierarchy, memberOrFailure } from '../../../model/hierarchy';
import { levelsOf } from '../../../model/scopes';
import { readClone } from '../../../model/siblings/clone';
import { gitSiblings } from '../../../model/siblings/configured';
import { installedAt } from '../../../model/subdatasets';
import { withWriteLock } from '../../../model/write-lock';
import { type Keeping, keepingIn } from '../../../operations/checkout/aside';
import { adjustedFor, advanceBranch, planCheckout } from '../../../operations/checkout/checkout';
import { getContent } from '../../../operations/get/get';
import { inParallel } from '../../../runtime/parallel';
import { Tally } from '../../../runtime/tally';
import { task } from '../../../runtime/task';
import { fetchFrom, sourceOf } from './fetch';
import { type Course, planResult } from './plan';
import { noSibling, survey } from './survey';

type Params = Parsed<'dataset.update'>;

async function fetchOnly(top: Dataset, params: Params, tally: Tally): Promise<void> {
  const members = await installedHierarchy(top, levelsOf(params), (child) => memberOrFailure(child, tally));
  await inParallel(members, ({ dataset, prefix }) =>
    tally.attempt(prefix, async () => {
      const clone = await readClone(dataset);
      const named = params.sibling !== undefined && (prefix === '' || clone.siblings.has(params.sibling));
      const siblings = named ? [sourceOf(clone, prefix, params.sibling)] : gitSiblings(clone.siblings);
      if (siblings.length === 0 && !params.recursive) throw noSibling();
      for (const sibling of siblings) {
        const news =
          sibling &&
          (await tally.attempt(prefix, () => withWriteLock(dataset, () => fetchFrom(clone, sibling))));
        if (news !== undefined) tally[news ? 'done' : 'skipped']++;
      }
    }),
  );
  if (tally.done > 0) tally.note('Fetched the news. No file was changed.');
}

/** An adjusted branch lags behind its own branch after someone has pushed to that. */
async function hasToMove({ dataset, mine, result }: Course): Promise<boolean> {
  const { adjusted } = await readHead(dataset);
  return (
    result !== mine ||
    (adjusted !== null && (await resolveCommit(dataset, `refs/basis/${adjusted}`)) !== mine)
  );
}

/** The paths whose old content is here and which now have another. */
async function superseded(dataset: Dataset, changes: TreeChange[]): Promise<string[]> {
  const olds = changes.flatMap(({ before, after }) =>
    before && after && before.mode !== GITLINK && after.mode !== GITLINK ? [before] : [],
  );
  return (await describeFiles(dataset, olds))
    .filter(({ key }) => key && objectPath(dataset, key))
    .map(({ path }) => path);
}

function noteSubdatasets({ dataset, prefix, children }: Course, changes: TreeChange[], tally: Tally): void {
  const updated = new Set(children.map(({ path }) => path));
  for (const { path, before, after } of changes) {
    if (before?.mode !== GITLINK || updated.has(path) || !installedAt(dataset, path)) continue;
    const name = joinPath(prefix, path);
    tally.note(
      after
        ? `The subdataset ${name} has a new recorded state. Update with subdatasets to bring it there.`
        : `The subdataset ${name} is no longer recorded. Its folder was left as it is.`,
    );
  }
}

/** Moves a dataset to its result, and returns the paths to get again. */
async function arrive(course: Course, result: string, params: Params, keeping: Keeping): Promise<string[]> {
  const { dataset, prefix, mine, theirs } = course;
  const { tally } = keeping;
  if ((await recordableCommit(dataset)) !== mine)
    throw new LadingError('changed-meanwhile', 'Something was saved here during the update. Run it again.');
  const changes = await advanceBranch(
    keeping,
    dataset,
    result,
    `update from ${theirs?.name ?? 'subdatasets'}`,
  );
  tally.done++;
  noteSubdatasets(course, changes, tally);
  return params.reobtain ? (await superseded(dataset, changes)).map((path) => joinPath(prefix, path)) : [];
}

async function mergeHierarchy(
  top: Dataset,
  params: Params,
  tally: Tally,
  conflicts: Conflict[],
): Promise<string[]> {
  const deepestFirst = (await survey(top, params, tally)).reverse();
  task().phase('Merging');
  const moving = new Map<Course, string>();
  for (const level of deepestFirst) {
    await inParallel(level, async (course) => {
      course.result = await tally.attempt(course.prefix, async () => {
        const result = await planResult(course, params, conflicts);
        if (result && (await hasToMove({ ...course, result }))) {
          // A parent must not come to record a commit that its subdataset then cannot move to.
          if (course.prefix !== '')
            await planCheckout(course.dataset, await adjustedFor(course.dataset, result));
          moving.set(course, result);
        } else tally.skipped++;
        return result;
      });
    });
  }
  if (conflicts.length > 0) return [];
  const keeping = keepingIn(top, 'Replaced by an update', tally);
  const stuck = new Set<Course>();
  const wanted: string[][] = [];
  for (const level of deepestFirst) {
    await inParallel(level, async (course) => {
      const result = moving.get(course);
      const waits = course.children.some((child) => stuck.has(child));
      const paths = waits
        ? undefined
        : !result
          ? []
          : await tally.attempt(course.prefix, () =>
              withWriteLock(course.dataset, () => arrive(course, result, params, keeping)),
            );
      if (paths) wanted.push(paths);
      else stuck.add(course);
      if (waits && result)
        tally.note(`${course.prefix || 'The dataset'} waits until its subdatasets are updated.`);
    });
  }
  return wanted.flat();
}

function conflictError({ mine, theirs }: Conflict): LadingError {
  const how =
    mine.state === theirs.state ? `${mine.state} both here and` : `${mine.state} here and ${theirs.state}`;
  return new LadingError('conflict', `It was ${how} at the sibling. Choose which to keep.`);
}

export async function updateDataset(params: Params): Promise<Result<'dataset.update'>> {
  const top = openDataset(params.dataset);
  const tally = new Tally();
  task().phase('Fetching');
  if (params.how === 'fetch') {
    await fetchOnly(top, params, tally);
    return tally.report();
  }
  const conflicts: Conflict[] = [];
  const paths = await withWriteLock(top, () => mergeHierarchy(top, params, tally, conflicts));
  if (conflicts.length > 0) {
    conflicts.sort((a, b) => (a.path < b.path ? -1 : 1));
    for (const conflict of conflicts) tally.fail(conflict.path, conflictError(conflict));
    tally.note(`Stopped at ${plural(conflicts.length, 'conflict')}. Nothing was changed.`);
    return { ...tally.report(), conflicts };
  }
  if (tally.done > 0) tally.note(`Updated ${plural(tally.done, 'dataset')}.`);
  else if (tally.failures.length === 0) tally.note('Already up to date.');
  if (paths.length > 0)
    tally.add({ ...(await getContent({ dataset: top.root, paths })), done: 0, skipped: 0 });
  return tally.report();
}
