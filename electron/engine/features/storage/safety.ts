import { statSync } from 'node:fs';
import type { Parsed, Result } from '@shared/contract';
import type { Safety } from '@shared/contract/storage';
import { joinPath } from '@shared/paths';
import { keySize } from '../../annex/keys';
import {
  amountOf,
  type Holding,
  isReachable,
  objectStoreAt,
  readHoldings,
} from '../../model/copies/holdings';
import { unsharedRecords } from '../../model/copies/records';
import { looseStashes, unpushedCommits } from '../../model/copies/unpushed';
import { openDataset } from '../../model/dataset';
import { type Clone, readClone } from '../../model/siblings/clone';
import { publishedTips } from '../../model/siblings/commits';
import { localFolder } from '../../model/siblings/configured';
import { ANNEX_BRANCH, lastSeen } from '../../model/siblings/refspecs';
import { type Scanned, scanHierarchy } from '../../model/status/status';
import { inParallel } from '../../runtime/parallel';
import { freeBytes } from '../../system/files';

const EXAMPLES = 5;

function diskOf(folder: string | null): number | undefined {
  try {
    return folder ? statSync(folder).dev : undefined;
  } catch {
    return undefined;
  }
}

/** Siblings that would die with this disk, and take the last other copy of content or history with them. */
async function sameDiskSiblings(clone: Clone, holdings: Holding[], unpushed: number): Promise<string[]> {
  const disk = diskOf(clone.dataset.root);
  const exposed = new Set<string>();
  const places = new Map(
    holdings.flatMap(({ copies }) => copies.map((place) => [place.uuid, place] as const)),
  );
  const near = new Set(
    [...places.values()].flatMap((place) => {
      const store = objectStoreAt(clone, place);
      return store && !store.host && diskOf(store.path) === disk ? [place.uuid] : [];
    }),
  );
  for (const { copies } of holdings)
    if (copies.every(({ uuid }) => near.has(uuid))) for (const { name } of copies) exposed.add(name);
  const gitRemotes = [...clone.remotes.values()].filter((remote) => lastSeen(clone, remote).size > 0);
  const close = gitRemotes.filter(({ url }) => diskOf(localFolder(clone.dataset, url)) === disk);
  const far = gitRemotes
    .filter((remote) => !close.includes(remote))
    .flatMap((remote) => [...lastSeen(clone, remote).values()]);
  if (close.length > 0 && (await unpushedCommits(clone, far)).commits > unpushed)
    for (const { name } of close) exposed.add(name);
  return [...exposed];
}

async function assess({ dataset, prefix, changes }: Scanned): Promise<Safety> {
  const clone = await readClone(dataset);
  const published = publishedTips(clone);
  const annexTips = [...clone.remotes.values()].flatMap(
    (remote) => lastSeen(clone, remote).get(ANNEX_BRANCH) ?? [],
  );
  const [holdings, unpushed, stashes, records] = await Promise.all([
    readHoldings(clone),
    unpushedCommits(clone, published),
    looseStashes(clone, published),
    unsharedRecords(clone, annexTips),
  ]);
  const [current = [], old = []] = [true, false].map((used) =>
    holdings.filter(({ paths }) => paths.length > 0 === used),
  );
  const isAlone = ({ copies }: Holding): boolean => copies.length === 0;
  const isFreeable = ({ copies }: Holding): boolean => copies.some(isReachable);
  const alone = current.filter(isAlone).sort((a, b) => (keySize(b.key) ?? 0) - (keySize(a.key) ?? 0));
  return {
    path: prefix,
    siblings: [...clone.remotes.keys()],
    here: amountOf(holdings),
    onlyHere: amountOf(alone),
    oldOnlyHere: amountOf(old.filter(isAlone)),
    examples: alone.slice(0, EXAMPLES).map(({ paths }) => joinPath(prefix, paths[0] ?? '')),
    freeable: amountOf(current.filter(isFreeable)),
    oldFreeable: amountOf(old.filter(isFreeable)),
    sameDisk: await sameDiskSiblings(clone, holdings, unpushed.commits),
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
