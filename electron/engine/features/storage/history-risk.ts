import type { Standing } from '@shared/contract/copies';
import type { Safety } from '@shared/contract/storage';
import { annexTipsOf, type HistoryCopy, tipsOf } from '../../model/copies/history';
import { looseRefs } from '../../model/copies/loose-commits';
import { unsharedRecords } from '../../model/copies/records';
import { standingOfHistory } from '../../model/copies/standing';
import { diskOf } from '../../model/copies/store-look';
import { looseStashes, unpushedCommits } from '../../model/copies/unpushed';
import { folderOf } from '../../model/siblings/address';
import type { Clone } from '../../model/siblings/clone';
import { ANNEX_BRANCH, lastSeen } from '../../model/siblings/refspecs';
import type { Basis } from './content-risk';

type Known = HistoryCopy & { standing: Standing };

/** The siblings that would die with this disk, and take the last other copy of some commit with them. */
async function onSameDisk(clone: Clone, history: Known[], unpushed: number): Promise<string[]> {
  const disk = diskOf(clone.dataset.root);
  const close = history.filter(({ sibling, tips }) => {
    const folder = folderOf(sibling.address);
    return tips.length > 0 && folder !== null && diskOf(folder) === disk;
  });
  const far = tipsOf(history.filter((copy) => !close.includes(copy)));
  const isExposed = close.length > 0 && (await unpushedCommits(clone, far)).commits > unpushed;
  return isExposed ? close.map(({ sibling }) => sibling.name) : [];
}

/** The siblings are taken from the best known to the worst, until they have all that any has. */
async function basisOf(clone: Clone, history: Known[], unpushed: number): Promise<Basis> {
  const rank = ({ standing: { state, checkedAt = 0 } }: Known): number =>
    state === 'checked' ? checkedAt : state === 'recorded' ? -1 : -2;
  const ranked = history.filter(({ tips }) => tips.length > 0).sort((a, b) => rank(b) - rank(a));
  for (const [index, { standing }] of ranked.entries()) {
    const isLast = index === ranked.length - 1;
    if (!isLast && (await unpushedCommits(clone, tipsOf(ranked.slice(0, index + 1)))).commits > unpushed)
      continue;
    if (standing.state === 'checked') return { basis: 'checked', checkedAt: standing.checkedAt };
    return { basis: standing.state === 'recorded' ? 'recorded' : 'unchecked' };
  }
  return { basis: 'checked' };
}

export type HistoryRisk = Basis &
  Pick<Safety, 'unpushed' | 'stashes' | 'looseRefs' | 'records' | 'sameDisk'> & {
    unchecked: Pick<Safety['unchecked'], 'commits' | 'records'>;
  };

export async function assessHistory(clone: Clone, copies: HistoryCopy[]): Promise<HistoryRisk> {
  const history = await Promise.all(
    copies.map(async (copy) => ({ ...copy, standing: await standingOfHistory(clone, copy) })),
  );
  const [published, annexTips] = [tipsOf(history), annexTipsOf(history)];
  const [unpushed, stashes, records] = await Promise.all([
    unpushedCommits(clone, published),
    looseStashes(clone, published),
    unsharedRecords(clone, annexTips),
  ]);
  const hoped = history.flatMap(({ standing, state, sibling }) =>
    standing.state === 'unchecked' && state !== 'recorded' ? [lastSeen(clone, sibling)] : [],
  );
  const unchecked = { commits: 0, records: 0 };
  if (hoped.length > 0) {
    unchecked.commits =
      unpushed.commits -
      (await unpushedCommits(clone, [...published, ...hoped.flatMap((refs) => [...refs.values()])])).commits;
    unchecked.records = Math.max(
      0,
      records -
        (await unsharedRecords(clone, [
          ...annexTips,
          ...hoped.flatMap((refs) => refs.get(ANNEX_BRANCH) ?? []),
        ])),
    );
  }
  return {
    unpushed,
    stashes: stashes.length,
    looseRefs: [
      ...(await looseRefs(clone, [...published, ...hoped.flatMap((refs) => [...refs.values()])])).keys(),
    ],
    records,
    unchecked,
    sameDisk: await onSameDisk(clone, history, unpushed.commits),
    ...(await basisOf(clone, history, unpushed.commits)),
  };
}
