import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { Safety } from '@shared/contract/storage';
import { joinPath } from '@shared/paths';
import { keySize } from '../../annex/keys';
import { annexTipsOf, type HistoryCopy, readHistory, tipsOf } from '../../model/copies/history';
import { amountOf, type Holding, isReachable, readHoldings } from '../../model/copies/holdings';
import { localStoresOf } from '../../model/copies/object-store';
import { unsharedRecords } from '../../model/copies/records';
import { looseStashes, unpushedCommits } from '../../model/copies/unpushed';
import { openDataset } from '../../model/dataset';
import { folderOf } from '../../model/siblings/address';
import { type Clone, readClone } from '../../model/siblings/clone';
import { folderState } from '../../model/siblings/folder-state';
import { type Scanned, scanHierarchy } from '../../model/status/status';
import { inParallel } from '../../runtime/parallel';
import { freeBytes } from '../../system/files';

const EXAMPLES = 5;

/** A folder that cannot be read is taken to lie on the disk of the nearest one above it that can. */
function diskOf(folder: string | null): number | undefined {
  const state = folder && folderState(folder);
  if (!folder || state === 'missing') return undefined;
  return state === 'present' || dirname(folder) === folder ? statSync(folder).dev : diskOf(dirname(folder));
}

/** Siblings that would die with this disk, and take the last other copy of content or history with them. */
async function sameDiskSiblings(
  clone: Clone,
  holdings: Holding[],
  history: HistoryCopy[],
  unpushed: number,
): Promise<string[]> {
  const disk = diskOf(clone.dataset.root);
  const exposed = new Set<string>();
  const holders = new Set(holdings.flatMap(({ copies }) => copies));
  const near = new Set(
    [...holders].filter((holder) =>
      localStoresOf(clone.dataset, holder).some(({ path }) => diskOf(path) === disk),
    ),
  );
  for (const { copies } of holdings)
    if (copies.every((holder) => near.has(holder))) for (const { name } of copies) exposed.add(name);
  const close = history.filter(
    ({ sibling, tips }) => tips.length > 0 && diskOf(folderOf(sibling.address)) === disk,
  );
  const far = tipsOf(history.filter((copy) => !close.includes(copy)));
  if (close.length > 0 && (await unpushedCommits(clone, far)).commits > unpushed)
    for (const { sibling } of close) exposed.add(sibling.name);
  return [...exposed];
}

async function assess({ dataset, prefix, changes }: Scanned): Promise<Safety> {
  const clone = await readClone(dataset);
  const history = await readHistory(clone);
  const published = tipsOf(history);
  const [holdings, unpushed, stashes, records] = await Promise.all([
    readHoldings(clone),
    unpushedCommits(clone, published),
    looseStashes(clone, published),
    unsharedRecords(clone, annexTipsOf(history)),
  ]);
  const [current = [], old = []] = [true, false].map((used) =>
    holdings.filter(({ paths }) => paths.length > 0 === used),
  );
  const isAlone = ({ copies }: Holding): boolean => copies.length === 0;
  const isFreeable = ({ copies }: Holding): boolean => copies.some(isReachable);
  const alone = current.filter(isAlone).sort((a, b) => (keySize(b.key) ?? 0) - (keySize(a.key) ?? 0));
  return {
    path: prefix,
    siblings: [...clone.siblings.keys()],
    here: amountOf(holdings),
    onlyHere: amountOf(alone),
    oldOnlyHere: amountOf(old.filter(isAlone)),
    examples: alone.slice(0, EXAMPLES).map(({ paths }) => joinPath(prefix, paths[0] ?? '')),
    freeable: amountOf(current.filter(isFreeable)),
    oldFreeable: amountOf(old.filter(isFreeable)),
    sameDisk: await sameDiskSiblings(clone, holdings, history, unpushed.commits),
    unpushed,
    stashes: stashes.length,
    unsaved: changes.length,
    records,
  };
}

export async function assessSafety(params: Parsed<'storage.safety'>): Promise<Result<'storage.safety'>> {
  const top = openDataset(params.dataset);
  const datasets = await inParallel(await scanHierarchy(top), assess);
  return {
    datasets: datasets.sort((a, b) => (a.path < b.path ? -1 : 1)),
    freeBytes: await freeBytes(top.root),
  };
}
