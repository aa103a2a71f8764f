import type { Parsed, Result } from '@shared/contract';
import { listOf } from '@shared/format';
import { objectSizes } from '../../git/objects';
import { updateRefs } from '../../git/update-ref';
import { readHistory, tipsOf } from '../../model/copies/history';
import { leftBehind, looseRefs } from '../../model/copies/loose-commits';
import { commitsBeyond, localTips, looseStashes } from '../../model/copies/unpushed';
import { openDataset } from '../../model/dataset';
import { readClone } from '../../model/siblings/clone';
import { currentCommit } from '../../model/siblings/commits';
import { HEADS } from '../../model/siblings/refspecs';
import { withWriteLock } from '../../model/write-lock';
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
  // A ref may name a tag or a blob, which no branch can hold.
  const sizes = await objectSizes(
    dataset,
    loose.flatMap((id) => [id, `${id}^{commit}`]),
  );
  const branches = new Map(
    loose
      .filter((_, index) => sizes[2 * index] === sizes[2 * index + 1])
      .map((id) => [`kept-${id.slice(0, 10)}`, id]),
  );
  const fresh = [...branches].filter(([name]) => !clone.refs.has(HEADS + name));
  await updateRefs(dataset, Object.fromEntries(fresh.map(([name, id]) => [HEADS + name, id])));
  return fresh.map(([name]) => name);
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
