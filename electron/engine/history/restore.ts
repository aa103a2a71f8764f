import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { cleanPath } from '@shared/paths';
import { ensureAnnex } from '../annex/annex';
import { locateTarget } from '../changes/add';
import { setAside } from '../changes/aside';
import { scanDataset } from '../changes/scan';
import { pathTaken, putInPlace } from '../changes/work-tree';
import { getContent } from '../content/get';
import { type Dataset, openDataset } from '../datasets/dataset';
import type { Location } from '../datasets/locate';
import { withWriteLock } from '../datasets/write-lock';
import { unlocksFiles, withAnnexedAs } from '../git/adjusted';
import { GITLINK, type GitEntry, indexEntries } from '../git/objects';
import { readHead } from '../git/refs';
import { entryIn } from '../git/trees';
import { Tally } from '../jobs/tally';
import { entryAt } from '../system/files';
import { requireCommit } from './log';

/** Stages a saved version at a path, or nothing, and writes it to disk. What is unsaved there is set aside. */
export async function replaceFile(
  top: Dataset,
  at: Location,
  version: GitEntry | null,
  title: string,
): Promise<void> {
  const { dataset, path } = at;
  const file = join(dataset.root, path);
  if (entryAt(file)?.isDirectory()) throw pathTaken(path);
  await ensureAnnex(dataset);
  const before = (await indexEntries(dataset, [path])).find((entry) => entry.path === path) ?? null;
  const form = unlocksFiles((await readHead(dataset)).adjusted) ? 'unlocked' : 'locked';
  const changes = await withAnnexedAs(
    dataset,
    [{ path, before, after: version && { ...version, path } }],
    form,
  );
  if (entryAt(file) && (!before || (await scanDataset(dataset, [path])).length > 0))
    await setAside(top, title, [at]);
  await rm(file, { force: true });
  await putInPlace(dataset, changes);
}

export async function restoreVersion(params: Parsed<'history.restore'>): Promise<Result<'history.restore'>> {
  const top = openDataset(params.dataset);
  const at = await locateTarget(top, params.path);
  const commit = await requireCommit(at.dataset, params.revision);
  const version = await entryIn(at.dataset, commit, cleanPath(params.from ?? at.path));
  if (!version || version.mode === GITLINK)
    throw new LadingError(
      'not-found',
      `The commit ${commit.slice(0, 8)} has no file "${params.from ?? at.path}".`,
    );
  await withWriteLock(at.dataset, () => replaceFile(top, at, version, 'Replaced by an old version'));
  const tally = new Tally();
  tally.done++;
  tally.note(`${params.path} is as it was in ${commit.slice(0, 8)}. Save it to keep it so.`);
  tally.failures.push(...(await getContent({ dataset: top.root, paths: [params.path] })).failures);
  return tally.report();
}
