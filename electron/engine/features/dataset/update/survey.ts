import type { Parsed } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { propagateAdjusted } from '../../../annex/adjusted';
import { isAncestor } from '../../../git/merge-base';
import { recordableCommit, resolveCommit } from '../../../git/refs';
import { requireFinished } from '../../../git/unfinished';
import type { Dataset } from '../../../model/dataset';
import { childrenOf, memberOrFailure, walkHierarchy } from '../../../model/hierarchy';
import { levelsOf } from '../../../model/scopes';
import { readClone } from '../../../model/siblings/clone';
import { withWriteLock } from '../../../model/write-lock';
import type { Tally } from '../../../runtime/tally';
import { task } from '../../../runtime/task';
import { fetchFrom, obtainCommit, sourceOf, upstreamRef } from './fetch';
import { type Course, newRecords } from './plan';

type Params = Parsed<'dataset.update'>;

/** A subdataset's state as its parent records it, and whether that record comes with this update. */
interface Recorded {
  commit: string;
  isNew: boolean;
}

export function noSibling(): LadingError {
  return new LadingError('no-sibling', 'This dataset has no sibling to update from. Add one under Siblings.');
}

/** Fetches, and decides what a dataset is to merge. */
async function findTheirs(
  course: Course,
  params: Params,
  tally: Tally,
  record?: Recorded,
): Promise<Course['theirs']> {
  const { dataset, prefix } = course;
  const clone = await readClone(dataset);
  // Subdatasets that were installed on their own may call the same place by another name.
  const name = record && !clone.siblings.has(params.sibling ?? '') ? undefined : params.sibling;
  const source = sourceOf(clone, prefix, name);
  if (!source && !record && !params.recursive) throw noSibling();
  const recorded = record && { commit: record.commit, name: 'the state that the superdataset records' };
  const followsParent = recorded && (params.follow === 'parent' || clone.head.branch === null);
  const fetching = params.fetch === false ? undefined : source;
  if (fetching && !(followsParent && (await resolveCommit(dataset, recorded.commit))))
    await fetchFrom(clone, fetching);
  if (record && (followsParent || record.isNew)) await obtainCommit(clone, record.commit, fetching);
  if (followsParent) return recorded;
  if (source && clone.head.branch === null)
    throw new LadingError(
      'detached',
      'The dataset is on no branch, so there is none to update. Switch to a branch in History.',
    );
  const ref = source && upstreamRef(clone, source);
  const commit = ref && clone.refs.get(ref);
  if (record?.isNew && (!commit || (await isAncestor(dataset, commit, record.commit)))) return recorded;
  if (commit) return { commit, name: ref.replace('refs/remotes/', '') };
  if (source && !record && !params.recursive)
    throw new LadingError(
      'no-such-branch',
      `${source.name} has no branch "${clone.head.branch}" to update from.`,
    );
  tally.note(
    `${prefix || 'The dataset'} has ${source ? `no branch "${clone.head.branch}" at ${source.name}` : 'no sibling'} to update from.`,
  );
  return undefined;
}

/** The datasets that an update reaches, level by level from the top. Those that cannot take part fail in `tally`. */
export async function survey(top: Dataset, params: Params, tally: Tally): Promise<Course[][]> {
  const records = new Map<Course, Recorded>();
  const news = new Map<Course, Awaited<ReturnType<typeof newRecords>>>();
  const surveyed = new Set<Course>();
  const attempt = <T>(course: Course, work: () => Promise<T>): Promise<T | undefined> =>
    records.has(course) ? tally.attempt(course.prefix, work) : work();
  task().expect({ items: 1 });
  const levels = await walkHierarchy<Course>(
    [{ dataset: top, prefix: '', path: '', children: [], mine: null }],
    {
      depth: levelsOf(params),
      async visit(course) {
        const { dataset } = course;
        await attempt(course, () =>
          withWriteLock(dataset, async () => {
            requireFinished(dataset);
            await propagateAdjusted(dataset);
            course.mine = await recordableCommit(dataset);
            course.theirs = await findTheirs(course, params, tally, records.get(course));
            surveyed.add(course);
          }),
        );
        task().advance({ items: 1 });
      },
      async children(course) {
        if (!surveyed.has(course)) return [];
        const children = await attempt(course, async () => {
          const found = (await childrenOf(course)).filter(({ state }) => state !== 'not-installed');
          if (found.length > 0) news.set(course, await newRecords(course));
          return found;
        });
        if (!children) surveyed.delete(course);
        return children ?? [];
      },
      enter(child, parent) {
        const { path } = child;
        const isNew = news.get(parent)?.has(path) ?? false;
        const commit = isNew ? news.get(parent)?.get(path) : child.commit;
        const member = memberOrFailure(child, tally);
        if (!member || !commit) return undefined;
        const course: Course = { ...member, path, children: [], mine: null };
        parent.children.push(course);
        records.set(course, { commit, isNew });
        task().expect({ items: 1 });
        return course;
      },
    },
  );
  return levels.map((level) => level.filter((course) => surveyed.has(course)));
}
