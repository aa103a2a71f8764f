import type { Parsed, Result } from '@shared/contract';
import { entryIn } from '../../git/objects';
import { recordableCommit } from '../../git/refs';
import { openDataset } from '../../model/dataset';
import {
  compareRecords,
  compareVersions,
  recordIn,
  savedVersion,
  versionOnDisk,
} from '../../model/status/compare';
import { destinationsOf } from '../../model/status/destination';
import { scanDataset } from '../../model/status/scan';
import { locateEntry } from '../../model/status/select';
import { installedAt } from '../../model/subdatasets';

export async function diffChange(params: Parsed<'changes.diff'>): Promise<Result<'changes.diff'>> {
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
}
