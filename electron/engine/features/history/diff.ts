import type { Parsed, Result } from '@shared/contract';
import { cleanPath } from '@shared/paths';
import { TREE } from '../../git/objects';
import { resolveCommit } from '../../git/refs';
import { openDataset } from '../../model/dataset';
import { locateInstalled } from '../../model/locate';
import {
  installationOf,
  locateAt,
  openRepository,
  type PastLocation,
  type Revision,
  revisionOf,
} from '../../model/revision';
import {
  compareRecords,
  compareVersions,
  recordIn,
  savedVersion,
  type Version,
  versionOnDisk,
} from '../../model/status/compare';

async function fileOrRecord(top: Revision | null, path: string): Promise<PastLocation | null> {
  const at = top && (await locateAt(top, path));
  return at?.entry && at.entry.mode !== TREE ? at : null;
}

const versionAt = async (at: PastLocation | null): Promise<Version | null> =>
  at && savedVersion(at.dataset, at.entry, at.commit);

export async function diffPath(params: Parsed<'history.diff'>): Promise<Result<'history.diff'>> {
  const dataset = openRepository(params.dataset);
  const path = cleanPath(params.path);
  const later = params.other ? openRepository(params.other) : dataset;
  const to = params.revision === null ? null : await revisionOf(later, params.revision);
  const parent = params.since ?? (await resolveCommit(dataset, to ? `${to.commit}^` : 'HEAD'));
  const before = await fileOrRecord(parent ? await revisionOf(dataset, parent) : null, params.from ?? path);
  if (!to) {
    const at = await locateInstalled(openDataset(later.root), path);
    const old = await versionAt(before);
    return compareVersions(old, await versionOnDisk(at.dataset, at.path, old?.store ?? 'annex'));
  }
  const after = await fileOrRecord(to, path);
  const last = after ?? before;
  if (!last || !recordIn(last.entry)) return compareVersions(await versionAt(before), await versionAt(after));
  const { now = last.path } = await installationOf(last, last.path);
  return compareRecords(last.dataset, now, recordIn(before?.entry ?? null), recordIn(after?.entry ?? null));
}
