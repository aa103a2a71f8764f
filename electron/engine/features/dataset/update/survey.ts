import type { Parsed } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { relativeTo } from '@shared/paths';
import { propagateAdjusted } from '../../../annex/adjusted';
import { recordableCommit, resolveCommit } from '../../../git/refs';
import type { Dataset } from '../../../model/dataset';
import { levelsOf } from '../../../model/scopes';
import { readClone } from '../../../model/siblings/clone';
import { installedChildren, subdatasetsOf } from '../../../model/subdatasets';
import { withWriteLock } from '../../../model/write-lock';
import { inParallel } from '../../../runtime/parallel';
import type { Tally } from '../../../runtime/tally';
import { task } from '../../../runtime/task';
import { fetchFrom, obtainCommit, sourceOf, upstreamRef } from './fetch';
import { type Course, contains, newRecords } from './plan';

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
  const name = record && !clone.remotes.has(params.sibling ?? '') ? undefined : params.sibling;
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
  if (record?.isNew && (!commit || (await contains(dataset, record.commit, commit)))) return recorded;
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
  const levels: Course[][] = [];
  let level: [Course, Recorded?][] = [[{ dataset: top, prefix: '', path: '', children: [], mine: null }]];
  while (level.length > 0) {
    const surveyed: Course[] = [];
    const next: typeof level = [];
    const goesDeeper = levels.length < levelsOf(params);
    task().expect({ items: level.length });
    await inParallel(level, async ([course, record]) => {
      const { dataset, prefix } = course;
      const visit = async (): Promise<void> => {
        await withWriteLock(dataset, async () => {
          await propagateAdjusted(dataset);
          course.mine = await recordableCommit(dataset);
          course.theirs = await findTheirs(course, params, tally, record);
        });
        const children = goesDeeper ? await installedChildren(course) : [];
        const news = children.length > 0 ? await newRecords(course) : undefined;
        for (const child of children) {
          const path = relativeTo(child.prefix, prefix);
          const commit = news?.has(path) ? news.get(path) : (await subdatasetsOf(dataset)).get(path)?.commit;
          if (!commit) continue;
          const below: Course = { ...child, path, children: [], mine: null };
          course.children.push(below);
          next.push([below, { commit, isNew: news?.has(path) ?? false }]);
        }
        surveyed.push(course);
      };
      await (record ? tally.attempt(prefix, visit) : visit());
      task().advance({ items: 1 });
    });
    levels.push(surveyed);
    level = next;
  }
  return levels;
}
