import { join } from 'node:path';
import { unlocksFiles, withAnnexedAs } from '../../annex/adjusted';
import { ensureAnnex } from '../../annex/init';
import { type GitEntry, indexEntries } from '../../git/objects';
import { readHead } from '../../git/refs';
import type { Location } from '../../model/locate';
import { entryAt } from '../../system/files';
import type { Keeping } from './aside';
import { clearTargets, evictEditedVersions, requireArrived } from './guard';
import { pathTaken, putInPlace, requireOpenFolders } from './work-tree';

/** Stages a saved version at a path, or nothing, and writes it to disk. What is unsaved there goes to Discarded. */
export async function replaceFile(
  keeping: Keeping,
  { dataset, path }: Location,
  version: GitEntry | null,
): Promise<void> {
  if (entryAt(join(dataset.root, path))?.isDirectory()) throw pathTaken(path);
  requireOpenFolders(dataset, [path]);
  await ensureAnnex(dataset);
  const before = (await indexEntries(dataset, [path])).find((entry) => entry.path === path) ?? null;
  const form = unlocksFiles((await readHead(dataset)).adjusted) ? 'unlocked' : 'locked';
  const changes = await withAnnexedAs(
    dataset,
    [{ path, before, after: version && { ...version, path } }],
    form,
  );
  await evictEditedVersions(keeping, dataset, [before, version && { ...version, path }]);
  await clearTargets(keeping, dataset, changes);
  await putInPlace(dataset, changes);
  await requireArrived(
    keeping,
    dataset,
    changes.map(({ after }) => after),
  );
}
