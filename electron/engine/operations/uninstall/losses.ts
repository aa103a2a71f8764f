import { join } from 'node:path';
import type { Loss } from '@shared/contract/storage';
import { formatBytes, listOf, plural } from '@shared/format';
import { Config } from '../../git/config';
import { type HistoryCopy, type HistoryState, readHistory } from '../../model/copies/history';
import { amountOf, type Holding, keysOf, readHoldings } from '../../model/copies/holdings';
import { type Dataset, liesIn, realPath } from '../../model/dataset';
import { type Clone, readClone } from '../../model/siblings/clone';
import type { Member } from '../../model/subdatasets';
import { namesIn } from '../../system/files';
import { FILE_MANAGER_LITTER } from '../../system/litter';
import { asideFolder, listDiscarded } from '../checkout/aside';
import { checkHistory } from '../fetch/check-history';
import { settleAnnexBranch } from '../push/push-history';
import { type Finding, listed, orUnreadable, uncheckable } from './finding';
import { historyLosses } from './history-losses';
import { gitFolderAndModuleLosses } from './module-losses';
import { findOtherCopies, type OtherCopies } from './other-copies';
import { workTreeLosses } from './work-tree-losses';

/** A clone that is to be deleted, and the commit that its superdataset records. */
export interface CloneToDelete extends Member {
  recorded?: string;
}

export interface Deletion {
  /** The folders that are to be deleted. No copy in them counts. */
  roots: string[];
  /** The clones that are inspected together, each for itself. */
  clones: CloneToDelete[];
  /** Each sibling is asked now. Otherwise nothing is written, and no network is used. */
  live: boolean;
  /** With `false`, copies of content are checked by their size alone. */
  checksum?: boolean;
}

export interface Inspection extends CloneToDelete {
  clone: Clone;
  holdings: Holding[];
  elsewhere: OtherCopies;
  history: HistoryCopy[];
  losses: Loss[];
}

/** A list that is damaged, or of a later Lading, still has files beside it. */
async function discardedPaths(dataset: Dataset): Promise<string[]> {
  const { discarded } = await listDiscarded({ dataset: dataset.root });
  const unlisted = (await namesIn(asideFolder(dataset))).filter(
    (name) => !FILE_MANAGER_LITTER.includes(name) && !discarded.some(({ id }) => id === name),
  );
  return [...discarded.flatMap(({ paths }) => paths), ...unlisted.map((id) => asideFolder(dataset, id))];
}

function describeContent(alone: Holding[]): Finding {
  const { files, bytes } = amountOf(alone);
  const old = alone.filter(({ paths }) => paths.length === 0).length;
  const named = [listOf(alone.flatMap(({ paths }) => paths)), old > 0 && plural(old, 'old version')].filter(
    Boolean,
  );
  const text = `${plural(files, 'file')} (${formatBytes(bytes)}) with no verified copy elsewhere: ${named.join('; ')}`;
  return {
    ...listed(
      'content',
      alone.flatMap(({ paths }) => paths),
      String,
    )[0],
    kind: 'content',
    text,
  };
}

/** Whether a clone's repository is deleted with its folder. `git submodule` and `git worktree` keep it elsewhere. */
export const goesAlong = ({ commonDir }: Dataset, roots: string[]): boolean => liesIn(commonDir, roots);

async function gitFolderFindings(
  clone: Clone,
  holdings: Holding[],
  { roots, clones, live }: Deletion,
): Promise<Finding[]> {
  const { dataset } = clone;
  if (!liesIn(dataset.gitDir, roots)) return [];
  const gitDir = realPath(dataset.gitDir);
  const folders = new Set([
    asideFolder({ ...dataset, gitDir }),
    ...clones.map((other) => realPath(other.dataset.gitDir)),
  ]);
  const keys = new Set(keysOf(holdings));
  return [
    ...listed(
      'discarded',
      await discardedPaths(dataset),
      () => 'discarded changes that could still be brought back',
    ),
    ...(await gitFolderAndModuleLosses(clone, gitDir, roots, { keys, folders, live })),
  ];
}

async function inspectReadable(target: CloneToDelete, deletion: Deletion): Promise<Inspection> {
  const { dataset, prefix, recorded } = target;
  const { roots, live } = deletion;
  const clone = await readClone(dataset);
  if (live && (await namesIn(join(dataset.commonDir, 'annex', 'journal'))).length > 0)
    await settleAnnexBranch(clone);
  const holdings = await readHoldings(clone, roots);
  const elsewhere = await findOtherCopies(clone, holdings, roots, live, deletion.checksum);
  const history = await (live
    ? checkHistory(clone, { deleted: roots, verify: true })
    : readHistory(clone, { deleted: roots }));
  const findings = await Promise.all([
    elsewhere.alone.length > 0 ? [describeContent(elsewhere.alone)] : [],
    historyLosses(clone, history, roots, recorded),
    workTreeLosses(dataset, live),
    orUnreadable('its git folder', gitFolderFindings(clone, holdings, deletion)),
  ]);
  const losses = findings.flat().map((finding) => ({ path: prefix, ...finding }));
  return { ...target, clone, holdings, elsewhere, history, losses };
}

/**
 * Everything that would be gone for good with a clone. All that lies in its folder is a loss, unless it is shown to be
 * on a sibling or to hold nothing of its own.
 */
export function inspect(target: CloneToDelete, deletion: Deletion): Promise<Inspection> {
  return inspectReadable(target, deletion).catch(async (error) => {
    const { dataset, prefix } = target;
    const losses = [{ path: prefix, ...uncheckable('all of it', error) }];
    const head = { branch: null, adjusted: null };
    const clone: Clone = { dataset, config: new Config(), head, refs: new Map(), siblings: new Map() };
    const elsewhere = { unreachable: [], alone: [], drop: {} };
    return { ...target, clone, holdings: [], elsewhere, history: [], losses };
  });
}

const WHY_NOT: Partial<Record<HistoryState, string>> = {
  unreachable: 'could not be reached, so what is there did not count',
  missing: 'could not be reached, so what is there did not count. Its folder is not there',
  lacking: 'lacks part of the history: it was emptied, rewound or damaged, or is a shallow or partial clone',
  dependent: 'is no copy of its own: it lies in what would be deleted, leads there, or borrows from it',
};

/** Why siblings that might be expected to hold a copy did not count, in sentences. */
export function explainSiblings(inspections: Inspection[]): string[] {
  const reasons = inspections
    .filter(({ losses }) => losses.length > 0)
    .flatMap(({ history, elsewhere }) => {
      const states = new Map<string, HistoryState>(
        elsewhere.unreachable.map((name) => [name, 'unreachable']),
      );
      for (const { sibling, state } of history) if (WHY_NOT[state]) states.set(sibling.name, state);
      return [...states].map(([name, state]) => `${name} ${WHY_NOT[state]}.`);
    });
  return [...new Set(reasons)];
}
