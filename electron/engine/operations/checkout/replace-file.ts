import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { unlocksFiles, withAnnexedAs } from '../../annex/adjusted';
import { ensureAnnex } from '../../annex/init';
import { type GitEntry, indexEntries } from '../../git/objects';
import { readHead } from '../../git/refs';
import type { Dataset } from '../../model/dataset';
import type { Location } from '../../model/locate';
import { scanDataset } from '../../model/status/scan';
import { entryAt } from '../../system/files';
import { setAside } from './aside';
import { pathTaken, putInPlace } from './work-tree';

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
