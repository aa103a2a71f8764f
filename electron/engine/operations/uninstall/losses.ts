import { join } from 'node:path';
import type { Loss } from '@shared/contract/storage';
import { formatBytes, listOf, plural } from '@shared/format';
import { baseName, joinPath } from '@shared/paths';
import { ignoredFiles } from '../../git/ls-files';
import { annexTipsOf, type HistoryCopy, readHistory, tipsOf } from '../../model/copies/history';
import { amountOf, type Holding, readHoldings } from '../../model/copies/holdings';
import { unsharedRecords } from '../../model/copies/records';
import { looseStashes, unpushedCommits } from '../../model/copies/unpushed';
import type { Dataset } from '../../model/dataset';
import { childrenOf } from '../../model/hierarchy';
import { type Clone, readClone } from '../../model/siblings/clone';
import { shortName } from '../../model/siblings/refspecs';
import { scanDataset } from '../../model/status/scan';
import type { Member } from '../../model/subdatasets';
import { namesIn } from '../../system/files';
import { FILE_MANAGER_LITTER } from '../../system/litter';
import { asideFolder, listDiscarded } from '../checkout/aside';
import { checkHistory } from '../fetch/check-history';
import { settleAnnexBranch } from '../push/push-history';
import { findOtherCopies, type OtherCopies } from './other-copies';

const LITTER = new Set([...FILE_MANAGER_LITTER, '__pycache__']);
const isLitter = (path: string): boolean => path.split('/').some((name) => LITTER.has(name));

/** A clone that is to be deleted, and the commit that its superdataset records. */
export interface CloneToDelete extends Member {
  recorded?: string;
}

export interface Inspection extends CloneToDelete {
  clone: Clone;
  holdings: Holding[];
  elsewhere: OtherCopies;
  history: HistoryCopy[];
  losses: Loss[];
}

/** git status does not look into the folder of a subdataset that is not installed. */
async function unsavedPaths(dataset: Dataset): Promise<string[]> {
  const paths = (await scanDataset(dataset)).flatMap(({ path, state }) =>
    state === 'untracked' && isLitter(path) ? [] : [path],
  );
  for (const { path, state } of await childrenOf({ dataset, prefix: '' })) {
    if (state === 'installed') continue;
    for (const name of await namesIn(join(dataset.root, path)))
      if (!LITTER.has(name)) paths.push(joinPath(path, name));
  }
  return paths;
}

async function ignoredPaths(dataset: Dataset): Promise<string[]> {
  return (await ignoredFiles(dataset)).filter((path) => !isLitter(path));
}

/** A list that is damaged, or of a later Lading, still has files beside it. */
async function discardedPaths(dataset: Dataset): Promise<string[]> {
  const { discarded } = await listDiscarded({ dataset: dataset.root });
  const unlisted = (await namesIn(asideFolder(dataset))).filter(
    (name) => !LITTER.has(name) && !discarded.some(({ id }) => id === name),
  );
  return [...discarded.flatMap(({ paths }) => paths), ...unlisted.map((id) => asideFolder(dataset, id))];
}

function describeContent(alone: Holding[]): string {
  const { files, bytes } = amountOf(alone);
  const old = alone.filter(({ paths }) => paths.length === 0).length;
  const named = [listOf(alone.flatMap(({ paths }) => paths)), old > 0 && plural(old, 'old version')].filter(
    Boolean,
  );
  return `${plural(files, 'file')} (${formatBytes(bytes)}) with no verified copy elsewhere: ${named.join('; ')}`;
}

/** Everything that would be gone for good with a clone. See `findOtherCopies` for `roots` and `live`. */
export async function inspect(target: CloneToDelete, roots: string[], live: boolean): Promise<Inspection> {
  const { dataset, prefix, recorded } = target;
  const clone = await readClone(dataset);
  if (live && (await namesIn(join(dataset.commonDir, 'annex', 'journal'))).length > 0)
    await settleAnnexBranch(clone);
  const holdings = await readHoldings(clone);
  const elsewhere = await findOtherCopies(clone, holdings, roots, live);
  const history = await (live
    ? checkHistory(clone, { deleted: roots, verify: true })
    : readHistory(clone, { deleted: roots }));
  const theirs = history.map(({ refs }) => refs);
  const published = tipsOf(history);
  const [unsaved, ignored, unpushed, stashes, records, worktrees] = await Promise.all([
    unsavedPaths(dataset),
    ignoredPaths(dataset),
    unpushedCommits(clone, published, recorded),
    looseStashes(clone, published),
    unsharedRecords(clone, annexTipsOf(history)),
    namesIn(join(dataset.gitDir, 'worktrees')),
  ]);
  const discarded = await discardedPaths(dataset);
  // git keeps no record of a sibling's tags, so only asking tells.
  const tags = [...clone.refs].filter(
    ([ref, id]) => live && ref.startsWith('refs/tags/') && !theirs.some((refs) => refs.get(ref) === id),
  );
  const where = [...unpushed.branches, ...(unpushed.detached ? ['no branch'] : [])];
  const found: Record<Loss['kind'], string | false> = {
    content: elsewhere.alone.length > 0 && describeContent(elsewhere.alone),
    commits:
      unpushed.commits > 0 &&
      `${plural(unpushed.commits, 'unpushed commit')}${where.length > 0 ? `, on ${listOf(where)}` : ''}`,
    tags:
      tags.length > 0 &&
      `${plural(tags.length, 'unpushed tag')}: ${listOf(tags.map(([ref]) => shortName(ref)))}`,
    stashes: stashes.length > 0 && plural(stashes.length, 'stash', 'stashes'),
    unsaved:
      unsaved.length > 0 &&
      `${plural(unsaved.length, 'unsaved change')} (modified, staged or untracked): ${listOf(unsaved)}`,
    ignored: ignored.length > 0 && `${plural(ignored.length, 'file')} that git ignores: ${listOf(ignored)}`,
    discarded:
      discarded.length > 0 && `discarded changes that could still be brought back: ${listOf(discarded)}`,
    records: records > 0 && `${plural(records, 'unpushed record')} of copies, URLs or metadata`,
    worktrees:
      worktrees.length > 0 && `the history behind its linked work trees: ${listOf(worktrees.map(baseName))}`,
  };
  const losses = Object.entries(found).flatMap(([kind, text]) =>
    text ? [{ path: prefix, kind: kind as Loss['kind'], text }] : [],
  );
  return { ...target, clone, holdings, elsewhere, history, losses };
}
