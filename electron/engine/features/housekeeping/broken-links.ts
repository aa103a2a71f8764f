import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { ensureAnnex } from '../../annex/init';
import { keyOfPointer } from '../../annex/keys';
import { objectPath } from '../../annex/objects';
import { type AnnexedFile, isAnnexed } from '../../annex/tracked-files';
import { requireIdentity } from '../../git/identity';
import { eachObject, SYMLINK, treeEntries } from '../../git/objects';
import { resolveCommit } from '../../git/refs';
import { linksAndPointers } from '../../model/annexed-on-disk';
import { findSources, withUnknownKey } from '../../model/copies/key-sources';
import { type Dataset, openDataset } from '../../model/dataset';
import { installedHierarchy, memberOrFailure } from '../../model/hierarchy';
import { inventoryOf } from '../../model/inventory';
import type { Member } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { commitLevels } from '../../operations/commit/commit-levels';
import { stageAnnexed } from '../../operations/save/stage-annexed';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { targetAt } from '../../system/files';

const MESSAGE = '[DATALAD] Mend the links of moved files';

/** The keys of the saved links that do not lead into the annex from where they are, by path. */
async function misplacedLinks(dataset: Dataset): Promise<Map<string, string>> {
  const entries = (await resolveCommit(dataset, 'HEAD')) ? await treeEntries(dataset, 'HEAD') : [];
  const links = entries.filter(({ mode }) => mode === SYMLINK);
  const misplaced = new Map<string, string>();
  await eachObject(
    dataset,
    links.map(({ id }) => id),
    (blob, index) => {
      const [path, target] = [links[index]?.path ?? '', blob?.toString() ?? ''];
      const key = keyOfPointer(target);
      if (!key) return;
      const fits = target.startsWith(`${'../'.repeat(path.split('/').length - 1)}.git/annex/objects/`);
      // A link from a dataset that is tuned otherwise has the right depth, and the wrong folders.
      if (!fits || (objectPath(dataset, key) && !targetAt(join(dataset.root, path, '..', target))))
        misplaced.set(path, key);
    },
  );
  return misplaced;
}

/** The files that were moved by hand and saved so: a link that leads nowhere, or content that stayed in another dataset. */
export async function brokenFiles(dataset: Dataset): Promise<AnnexedFile[]> {
  const broken = await misplacedLinks(dataset);
  const unknown = await withUnknownKey(dataset, (await inventoryOf(dataset)).filter(isAnnexed));
  const sources = await findSources(dataset, unknown);
  for (const { path, key } of unknown) if (sources.has(key)) broken.set(path, key);
  // A file that was changed since is the user's to save.
  return linksAndPointers(dataset, [...broken.keys()]).filter(({ path, key }) => broken.get(path) === key);
}

/** Returns the paths to commit. */
async function stageMended({ dataset, prefix }: Member, tally: Tally): Promise<string[]> {
  const files = await brokenFiles(dataset);
  if (files.length === 0 || !(await ensureAnnex(dataset))) return [];
  await requireIdentity(dataset);
  const errors = await stageAnnexed(dataset, files);
  for (const [path, error] of errors) tally.fail(joinPath(prefix, path), error);
  return files.map(({ path }) => path).filter((path) => !errors.has(path));
}

export async function mendLinks(
  params: Parsed<'housekeeping.mendLinks'>,
): Promise<Result<'housekeeping.mendLinks'>> {
  const top = openDataset(params.dataset);
  const tally = new Tally();
  const members = await installedHierarchy(top, params.recursive ? undefined : 0, (child) =>
    memberOrFailure(child, tally),
  );
  const staged = await inParallel(members, async (member) => {
    const paths = await tally.attempt(member.prefix, () =>
      withWriteLock(member.dataset, () => stageMended(member, tally)),
    );
    return { ...member, paths: paths ?? [] };
  });
  const changes = staged.filter(({ paths }) => paths.length > 0);
  await commitLevels(top, changes, MESSAGE, tally);
  for (const { dataset, paths } of changes) {
    const left = new Set((await brokenFiles(dataset)).map(({ path }) => path));
    tally.done += paths.filter((path) => !left.has(path)).length;
  }
  if (tally.done > 0) tally.note(`Mended ${plural(tally.done, 'file')}.`);
  return tally.report();
}
