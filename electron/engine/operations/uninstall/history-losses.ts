import { join } from 'node:path';
import { listOf, plural } from '@shared/format';
import { alternatesOf } from '../../git/object-folder';
import { annexTipsOf, type HistoryCopy, tipsOf } from '../../model/copies/history';
import { repositoryAt } from '../../model/copies/history-in-folder';
import { amendedAdjustments, isAnnexBranch, leftBehind, looseRefs } from '../../model/copies/loose-commits';
import { unsharedRecords } from '../../model/copies/records';
import { looseStashes, unpushedCommits } from '../../model/copies/unpushed';
import { liesIn } from '../../model/dataset';
import { folderOf } from '../../model/siblings/address';
import type { Clone } from '../../model/siblings/clone';
import { ANNEX_BRANCH, shortName } from '../../model/siblings/refspecs';
import { type Finding, listed, orUnreadable } from './finding';

/** A branch that was fetched and never merged may know what no sibling knows any more. */
async function countRecords(clone: Clone, published: string[]): Promise<number> {
  const tips = new Set([...clone.refs].flatMap(([ref, id]) => (isAnnexBranch(ref) ? [id] : [])));
  let most = 0;
  for (const tip of tips)
    most = Math.max(
      most,
      await unsharedRecords({ ...clone, refs: new Map([[ANNEX_BRANCH, tip]]) }, published),
    );
  return most;
}

/** git keeps no record of a sibling's tags, so nothing can be said of them until each has been asked. */
function unpushedTags({ refs }: Clone, history: HistoryCopy[]): string[] {
  if (history.some(({ state }) => state === 'recorded')) return [];
  return [...refs].flatMap(([ref, id]) =>
    ref.startsWith('refs/tags/') && !history.some((copy) => copy.refs.get(ref) === id)
      ? [shortName(ref)]
      : [],
  );
}

/** The siblings that outlive what is deleted, and take objects or content from it. */
async function borrowers(history: HistoryCopy[], deleted: string[]): Promise<string[]> {
  const names: string[] = [];
  for (const { sibling, state } of history) {
    const folder = state === 'unreachable' ? null : folderOf(sibling.address);
    const own = folder && repositoryAt(folder)?.commonDir;
    if (!own || liesIn(own, deleted)) continue;
    const lenders = state === 'dependent' ? await alternatesOf(join(own, 'objects')) : [];
    const needed = [...lenders, join(own, 'objects'), join(own, 'annex', 'objects')];
    if (needed.some((path) => liesIn(path, deleted))) names.push(sibling.name);
  }
  return names;
}

async function findLosses(
  clone: Clone,
  history: HistoryCopy[],
  deleted: string[],
  recorded?: string,
): Promise<Finding[]> {
  const published = tipsOf(history);
  const [unpushed, stashes, records, refs, left, amended, borrowing] = await Promise.all([
    unpushedCommits(clone, published, recorded),
    looseStashes(clone, published),
    countRecords(clone, annexTipsOf(history)),
    looseRefs(clone, published),
    leftBehind(clone, [...published, ...(recorded ? [recorded] : [])]),
    amendedAdjustments(clone, published),
    borrowers(history, deleted),
  ]);
  const where = [...unpushed.branches, ...(unpushed.detached ? ['no branch'] : [])];
  const counted = (kind: Finding['kind'], count: number, text: string): Finding[] =>
    count > 0 ? [{ kind, text }] : [];
  return [
    ...counted(
      'commits',
      unpushed.commits,
      `${plural(unpushed.commits, 'unpushed commit')}${where.length > 0 ? `, on ${listOf(where)}` : ''}`,
    ),
    ...listed('tags', unpushedTags(clone, history), (count) => plural(count, 'unpushed tag')),
    ...counted('stashes', stashes.length, plural(stashes.length, 'stash', 'stashes')),
    ...listed('refs', [...refs.keys(), ...amended.keys()], () => 'history that no sibling has, held only by'),
    ...listed(
      'reflog',
      left.map(({ id, subject }) => `${id.slice(0, 8)} "${subject}"`),
      () => 'commits that were made here and are on no branch any more',
    ),
    ...counted('records', records, `${plural(records, 'unpushed record')} of copies, URLs or metadata`),
    ...listed(
      'borrowers',
      borrowing,
      (count) =>
        `${plural(count, 'clone')} that would break, having no history or content of ${count === 1 ? 'its' : 'their'} own`,
    ),
  ];
}

/** All history of a clone that no sibling has. `recorded` is the commit that its superdataset names. */
export function historyLosses(
  clone: Clone,
  history: HistoryCopy[],
  deleted: string[],
  recorded?: string,
): Promise<Finding[]> {
  return orUnreadable('its history', findLosses(clone, history, deleted, recorded));
}
