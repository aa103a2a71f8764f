import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../datasets/dataset';
import { installedAt } from '../datasets/subdatasets';
import { offline } from '../git/inert';
import { recordableCommit } from '../git/refs';
import { entryIn } from '../git/trees';
import { compareRecords, compareVersions, recordIn, savedVersion, versionOnDisk } from './compare';
import { destinationsOf } from './destination';
import { scanDataset } from './scan';
import { locateEntry } from './select';

export const diffChange = offline(async (params: Parsed<'changes.diff'>): Promise<Result<'changes.diff'>> => {
  const { dataset, path } = await locateEntry(openDataset(params.dataset), params.path);
  const saved = await entryIn(dataset, 'HEAD', path);
  const child = installedAt(dataset, path);
  const changes = (await scanDataset(dataset, [path])).filter((change) => change.path === path);
  if (child || recordIn(saved)) {
    const recorded = changes[0]?.state === 'deleted' ? null : recordIn(changes[0]?.index ?? saved);
    return compareRecords(dataset, path, recordIn(saved), child ? await recordableCommit(child) : recorded);
  }
  const before = await savedVersion(dataset, saved);
  const store = (await destinationsOf(dataset, changes)).get(path)?.store ?? before?.store ?? 'annex';
  return compareVersions(before, await versionOnDisk(dataset, path, store));
});
