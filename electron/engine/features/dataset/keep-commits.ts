import type { Parsed, Result } from '@shared/contract';
import { listOf } from '@shared/format';
import { readHistory, tipsOf } from '../../model/copies/history';
import { leftBehind, looseRefs } from '../../model/copies/loose-commits';
import { commitsBeyond, localTips, looseStashes } from '../../model/copies/unpushed';
import { openDataset } from '../../model/dataset';
import { readClone } from '../../model/siblings/clone';
import { currentCommit } from '../../model/siblings/commits';
import { withWriteLock } from '../../model/write-lock';
import { keepAsBranches } from '../../operations/hierarchy/keep-as-branches';
import type { CloneToDelete } from '../../operations/uninstall/losses';
import { clonesOf, findTargets, rootOf } from '../../operations/uninstall/uninstall';
import { Tally } from '../../runtime/tally';

/** Returns the names of the new branches. */
async function keepIn({ dataset, recorded }: CloneToDelete, deleted: string[]): Promise<string[]> {
  const clone = await readClone(dataset);
  const published = tipsOf(await readHistory(clone, { deleted }));
  const detached = [await currentCommit(clone), recorded].flatMap((id) => id ?? []);
  const unheld = await commitsBeyond(dataset, detached, [
    ...published,
    ...localTips(clone).map(([, id]) => id),
  ]);
  const loose = [
    ...detached.filter((id) => unheld.has(id)),
    ...(await looseStashes(clone, published)),
    ...(await looseRefs(clone, published)).values(),
    ...(await leftBehind(clone, published)).map(({ id }) => id),
  ];
  return keepAsBranches(clone, loose);
}

export async function keepCommits(
  params: Parsed<'dataset.keepCommits'>,
): Promise<Result<'dataset.keepCommits'>> {
  const tally = new Tally();
  const { targets } = await findTargets(openDataset(params.dataset), params.paths, tally);
  const deleted = targets.map(rootOf);
  for (const target of targets) {
    for (const clone of (await tally.attempt(target.prefix, () => clonesOf(target))) ?? []) {
      const names = await tally.attempt(clone.prefix, () =>
        withWriteLock(clone.dataset, () => keepIn(clone, deleted)),
      );
      if (names?.length === 0) tally.skipped++;
      if (!names?.length) continue;
      tally.done += names.length;
      tally.note(`${clone.prefix} has new branches: ${listOf(names)}. Back up to send them.`);
    }
  }
  return tally.report();
}
