import type { Parsed, Result } from '@shared/contract';
import type { Comparison } from '@shared/contract/changes';
import { LadingError } from '@shared/errors';
import { conflictSides } from '../../git/ls-files';
import { entryIn, type GitEntry } from '../../git/objects';
import { sameEntry } from '../../git/raw-diff';
import { recordableCommit, resolveCommit } from '../../git/refs';
import { unfinishedIn } from '../../git/unfinished';
import { type Dataset, openDataset } from '../../model/dataset';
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

/** Where git notes the commits whose versions are in conflict. A patch leaves no such note, and a stash stays in its list. */
const SOURCES = [
  'HEAD',
  'MERGE_HEAD',
  'REBASE_HEAD',
  'CHERRY_PICK_HEAD',
  'REVERT_HEAD^',
  'REVERT_HEAD^2',
  ...Array.from({ length: 10 }, (_, at) => `refs/stash@{${at}}`),
];

async function commitWith(dataset: Dataset, entry: GitEntry | null): Promise<string | null> {
  for (const name of entry ? SOURCES : []) {
    const commit = await resolveCommit(dataset, name);
    if (commit && sameEntry(entry, await entryIn(dataset, commit, entry?.path ?? ''))) return commit;
  }
  return null;
}

async function compareSides(dataset: Dataset, path: string): Promise<Comparison> {
  const { head, applied } = await conflictSides(dataset, path);
  if (!head && !applied) throw new LadingError('no-conflict', `${path} has no two versions in conflict.`);
  // A rebase applies my commits on top of theirs.
  const [mine, theirs] = unfinishedIn(dataset) === 'rebase' ? [applied, head] : [head, applied];
  if (recordIn(theirs ?? mine)) return compareRecords(dataset, path, recordIn(mine), recordIn(theirs));
  return compareVersions(
    await savedVersion(dataset, mine, await commitWith(dataset, mine)),
    await savedVersion(dataset, theirs, await commitWith(dataset, theirs)),
  );
}

export async function diffChange(params: Parsed<'changes.diff'>): Promise<Result<'changes.diff'>> {
  const { dataset, path } = await locateEntry(openDataset(params.dataset), params.path);
  if (params.sides) return compareSides(dataset, path);
  const saved = await entryIn(dataset, 'HEAD', path);
  const child = installedAt(dataset, path);
  const changes = (await scanDataset(dataset, [path])).filter((change) => change.path === path);
  if (child || recordIn(saved)) {
    const recorded = changes[0]?.state === 'deleted' ? null : recordIn(changes[0]?.index ?? saved);
    return compareRecords(dataset, path, recordIn(saved), child ? await recordableCommit(child) : recorded);
  }
  const before = await savedVersion(dataset, saved, await resolveCommit(dataset, 'HEAD'));
  const store = (await destinationsOf(dataset, changes)).get(path)?.store ?? before?.store ?? 'annex';
  return compareVersions(before, await versionOnDisk(dataset, path, store));
}
