import { basename, join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { baseName, joinPath, parentPath } from '@shared/paths';
import { requireIdentity } from '../../git/identity';
import { requireFinished } from '../../git/unfinished';
import { type Dataset, datasetAt, groupBy, openDataset, realPath } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { type Location, locateInstalled } from '../../model/locate';
import { filesOnDisk } from '../../model/on-disk';
import { resolveScopes, type Scope } from '../../model/scopes';
import { scanDataset } from '../../model/status/scan';
import { withWriteLock } from '../../model/write-lock';
import { commitLevels } from '../../operations/commit/commit-levels';
import { Installer } from '../../operations/install/install';
import { installForGlobs } from '../../operations/install/match';
import { createDataset } from '../../operations/save/create';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { entryAt } from '../../system/files';
import { passGuard } from '../../system/guard';
import { type Copied, copyInto } from './copy-into';

/** They describe the source dataset, and would misconfigure the other one. */
const SETTINGS = /^(\.gitmodules|\.noannex|\.datalad\/config|(\.datalad\/)?\.gitattributes)$/;

type Chosen = Omit<Copied, 'path'>;

async function chosenIn({ dataset, prefix, paths }: Scope, tally: Tally): Promise<Chosen[]> {
  // Its filters tell what is unsaved, and git-annex follows its settings when it hands over content.
  await passGuard(dataset.root);
  const unsaved = new LadingError('not-saved', 'Not copied: it has unsaved changes. Save it first.');
  const tracked = await trackedFiles(dataset, paths);
  const known = new Set(tracked.map(({ path }) => path));
  for (const path of paths) {
    if (!known.has(path) && !entryAt(join(dataset.root, path))?.isDirectory())
      tally.fail(joinPath(prefix, path), unsaved);
    else if (SETTINGS.test(path)) tally.skipped++;
  }
  const folders = paths.filter((path) => entryAt(join(dataset.root, path))?.isDirectory());
  for (const { path, state } of await scanDataset(dataset, folders))
    if (state === 'untracked' && !paths.includes(path)) tally.fail(joinPath(prefix, path), unsaved);
  const found = await filesOnDisk(
    dataset,
    [...known].filter((path) => !SETTINGS.test(path)),
  );
  return [...found].flatMap(([path, { key, staged }]) => {
    const shown = joinPath(prefix, path);
    if (!staged) tally.fail(shown, unsaved);
    return staged ? [{ shown, source: dataset, from: join(dataset.root, path), key }] : [];
  });
}

async function locateFolder(destination: Dataset, folder: string): Promise<Location> {
  const at = await locateInstalled(destination, folder);
  for (let path = at.path; path !== ''; path = parentPath(path)) {
    if (entryAt(join(at.dataset.root, path))?.isDirectory() === false)
      throw new LadingError('exists', `Not copied: in the other dataset, "${path}" is a file or a link.`);
  }
  return at;
}

/** Finds the dataset that receives each file: the destination, or one of its subdatasets. */
async function placeAll(
  destination: Dataset,
  files: Chosen[],
  tally: Tally,
): Promise<(Copied & { target: Dataset })[]> {
  const folders = new Map<string, Promise<Location>>();
  const placed = [];
  for (const file of files) {
    const folder = parentPath(file.shown);
    const found = folders.get(folder) ?? locateFolder(destination, folder);
    folders.set(folder, found);
    const at = await tally.attempt(file.shown, () => found);
    if (at) placed.push({ ...file, target: at.dataset, path: joinPath(at.path, baseName(file.shown)) });
  }
  return placed;
}

export async function copyContent(params: Parsed<'content.copy'>): Promise<Result<'content.copy'>> {
  const top = openDataset(params.dataset);
  if (params.create && !datasetAt(realPath(params.destination)))
    await createDataset({ path: params.destination });
  const destination = openDataset(params.destination);
  if (destination.root === top.root)
    throw new LadingError('bad-path', 'The destination is this dataset. Choose another one.');
  requireFinished(destination);
  await requireIdentity(destination);

  const selection = { ...params, recursive: params.recursive ?? true };
  const installer = new Installer(top);
  const paths = await installForGlobs(top, installer, selection);
  const tally = new Tally();
  tally.add({ done: 0, skipped: 0, failures: installer.tally.failures });
  const { scopes } = await resolveScopes(top, { ...selection, paths });
  task().phase('Reading where the content is');
  const chosen = await inParallel(
    scopes,
    async (scope) => (await tally.attempt(scope.prefix, () => chosenIn(scope, tally))) ?? [],
  );

  const placed = await placeAll(destination, chosen.flat(), tally);
  const changes = await inParallel(
    groupBy(placed, ({ target }) => target),
    async ([dataset, files]) => {
      const staged = await tally.attempt('', () =>
        withWriteLock(dataset, () => copyInto(top, dataset, files, tally)),
      );
      return { dataset, paths: staged ?? [] };
    },
  );
  task().phase('Saving');
  const message =
    params.message ||
    `[DATALAD] Copy ${plural(tally.done || tally.skipped, 'file')} from ${basename(top.root)}`;
  await commitLevels(
    destination,
    changes.filter((change) => change.paths.length > 0),
    message,
    tally,
  );
  if (tally.done > 0) tally.note(`Copied ${plural(tally.done, 'file')} to ${basename(destination.root)}.`);
  return tally.report();
}
