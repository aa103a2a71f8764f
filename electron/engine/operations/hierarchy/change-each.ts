import type { Dataset } from '../../model/dataset';
import { installedHierarchy, memberOrFailure } from '../../model/hierarchy';
import { levelsOf } from '../../model/scopes';
import { type Clone, readClone } from '../../model/siblings/clone';
import type { Member } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';

/**
 * Changes the top dataset and then, in parallel, its installed subdatasets; `work` says whether there was anything
 * to do. If the top one fails, the call fails and no other is touched.
 */
export async function changeEach(
  top: Dataset,
  reach: { recursive?: boolean; depth?: number },
  work: (clone: Clone, prefix: string, tally: Tally) => Promise<boolean>,
): Promise<Tally> {
  const tally = new Tally();
  const members = await installedHierarchy(top, levelsOf(reach), (child) => memberOrFailure(child, tally));
  task().expect({ items: members.length });
  const change = ({ dataset, prefix }: Member): Promise<void> =>
    withWriteLock(dataset, async () => {
      if (await work(await readClone(dataset), prefix, tally)) tally.done++;
      else tally.skipped++;
      task().advance({ items: 1 });
    });
  await change({ dataset: top, prefix: '' });
  const levelOf = ({ prefix }: Member): number => prefix.split('/').length;
  const below = members.slice(1);
  // A dataset is done before those inside it, whose siblings may lie inside its own.
  for (const level of [...new Set(below.map(levelOf))].sort((a, b) => a - b)) {
    await inParallel(
      below.filter((member) => levelOf(member) === level),
      (member) => tally.attempt(member.prefix, () => change(member)),
    );
  }
  return tally;
}
