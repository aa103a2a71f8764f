import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { Amount } from '@shared/contract/common';
import type { Share, Space } from '@shared/contract/housekeeping';
import { baseName, joinPath } from '@shared/paths';
import { objectBytes } from '../../git/maintenance';
import { filesUsing } from '../../model/annexed-on-disk';
import { type Dataset, openDataset } from '../../model/dataset';
import { installedHierarchy } from '../../model/hierarchy';
import type { Member } from '../../model/subdatasets';
import { inParallel } from '../../runtime/parallel';
import { entryAt, namesIn } from '../../system/files';
import { ownKeys, storedSize } from './store';

const SHOWN = 8;

const largestOf = (shares: Iterable<Share>): Share[] =>
  [...shares].sort((a, b) => b.bytes - a.bytes || a.name.localeCompare(b.name)).slice(0, SHOWN);

function count(amount: Amount, bytes: number): void {
  amount.files++;
  amount.bytes += bytes;
}

async function leftoverBytes({ commonDir }: Dataset): Promise<number> {
  let bytes = 0;
  for (const folder of ['tmp', 'bad'].map((name) => join(commonDir, 'annex', name)))
    for (const name of await namesIn(folder)) bytes += entryAt(join(folder, name))?.size ?? 0;
  return bytes;
}

async function measure({ dataset, prefix }: Member, space: Space, kinds: Map<string, Share>): Promise<void> {
  const [stored, git, leftovers] = await Promise.all([
    ownKeys(dataset),
    objectBytes(dataset),
    leftoverBytes(dataset),
  ]);
  const whole = { name: prefix, files: 0, bytes: git + leftovers };
  const files: Share[] = [];
  for (const { path, key } of stored.size > 0 ? await filesUsing(dataset, stored) : []) {
    if (!key || !stored.delete(key)) continue;
    const bytes = storedSize(dataset, key);
    const name =
      /(?<=.)(\.\w{1,4})?\.(gz|bz2|xz|zst)$|(?<=.)\.\w{1,8}$/.exec(baseName(path).toLowerCase())?.[0] ?? '';
    const kind = kinds.get(name) ?? { name, files: 0, bytes: 0 };
    kinds.set(name, kind);
    for (const amount of [space.current, whole, kind]) count(amount, bytes);
    files.push({ name: joinPath(prefix, path), files: 1, bytes });
  }
  for (const key of stored)
    for (const amount of [space.other, whole]) count(amount, storedSize(dataset, key));
  space.gitBytes += git;
  space.leftoverBytes += leftovers;
  space.datasets.push(whole);
  space.largest.push(...largestOf(files));
}

export async function measureSpace(
  params: Parsed<'housekeeping.space'>,
): Promise<Result<'housekeeping.space'>> {
  const space: Space = {
    current: { files: 0, bytes: 0 },
    other: { files: 0, bytes: 0 },
    gitBytes: 0,
    leftoverBytes: 0,
    datasets: [],
    kinds: [],
    largest: [],
  };
  const kinds = new Map<string, Share>();
  await inParallel(await installedHierarchy(openDataset(params.dataset)), (member) =>
    measure(member, space, kinds),
  );
  return {
    ...space,
    datasets: largestOf(space.datasets),
    kinds: largestOf(kinds.values()),
    largest: largestOf(space.largest),
  };
}
