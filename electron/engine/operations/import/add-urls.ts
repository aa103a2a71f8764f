import { basename, dirname, join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { ImportRecipe } from '@shared/contract/import';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { isWithin, parentPath, relativeTo } from '@shared/paths';
import { requireIdentity } from '../../git/identity';
import { requireFinished } from '../../git/unfinished';
import { type Dataset, datasetAt, openDataset, pathIn, realPath } from '../../model/dataset';
import { userNetwork } from '../../model/network/network';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { absolutePath } from '../../system/folders';
import { commitLevels } from '../commit/commit-levels';
import { Installer } from '../install/install';
import { createDataset } from '../save/create';
import { servedNames, versionedUrl } from './ask-server';
import { type FillOptions, fillDataset } from './fill';
import { survey, targetOf } from './plan';
import { asksServer, readRows, refuseAll, urlsToAsk, type Wanted } from './rows';
import { readUrlTable } from './table';

type Options = FillOptions & Pick<ImportRecipe, 'setup'>;

/** Installs or creates each subdataset, outer ones first. Returns those that cannot be used. */
async function readySubdatasets(
  top: Dataset,
  paths: string[],
  { setup }: Options,
  tally: Tally,
): Promise<string[]> {
  const installer = new Installer(top);
  const unusable: string[] = [];
  const depthOf = (path: string): number => path.split('/').length;
  for (const depth of [...new Set(paths.map(depthOf))].sort((a, b) => a - b)) {
    const level = paths.filter(
      (path) => depthOf(path) === depth && !unusable.some((bad) => isWithin(path, bad)),
    );
    await inParallel(level, async (path) => {
      await tally.attempt(path, async () => {
        const at = await installer.reach(path);
        if (at && at.path !== '') await createDataset({ path: join(top.root, path), setup });
      });
      if (!datasetAt(join(top.root, path))) unusable.push(path);
    });
  }
  tally.add({ done: 0, skipped: 0, failures: installer.tally.failures });
  return unusable;
}

/** Sorts files by the innermost dataset on their way, and makes their paths relative to it. */
function byDataset(top: Dataset, files: Wanted[]): Map<string, Wanted[]> {
  const homes = new Map([['', '']]);
  const homeOf = (folder: string): string => {
    const home =
      homes.get(folder) ?? (datasetAt(join(top.root, folder)) ? folder : homeOf(parentPath(folder)));
    homes.set(folder, home);
    return home;
  };
  const groups = new Map<string, Wanted[]>();
  for (const file of files) {
    const home = homeOf(parentPath(file.path));
    if (!groups.has(home)) groups.set(home, []);
    groups.get(home)?.push({ ...file, path: relativeTo(file.path, home) });
  }
  return groups;
}

export async function importFiles(
  top: Dataset,
  files: Wanted[],
  options: Options,
  tally: Tally,
  message: (files: number, datasets: number) => string,
): Promise<void> {
  await requireIdentity(top);
  requireFinished(top);
  const { subdatasets, faults } = await survey(top, files);
  const unusable = await readySubdatasets(top, [...subdatasets.keys()], options, tally);
  // What a subdataset holds is known only once it is installed.
  const obstacles = new Map(subdatasets.size > 0 ? (await survey(top, files)).faults : faults);
  const usable = files.filter(({ path, line }) => {
    const obstacle = obstacles.get(line);
    if (obstacle) tally.fail(path, new LadingError('bad-path', `Line ${line} ${obstacle}.`));
    return !obstacle && !unusable.some((bad) => isWithin(path, bad));
  });
  task().phase(options.fast ? 'Checking URLs' : 'Adding files');
  task().expect({ items: usable.length });
  const changes = await inParallel(byDataset(top, usable), async ([prefix, own]) => {
    const dataset = openDataset(join(top.root, prefix));
    const paths = await tally.attempt(prefix, () =>
      withWriteLock(dataset, () => fillDataset({ dataset, prefix }, own, options, tally)),
    );
    return { dataset, paths: paths ?? [] };
  });
  task().phase('Saving');
  const count = changes.reduce((sum, { paths }) => sum + paths.length, 0);
  await commitLevels(top, changes, message(tally.done || count, changes.length), tally, true);
  if (tally.done > 0) tally.note(`Added ${plural(tally.done, 'file')}.`);
}

/** As DataLad writes it, but without a path of this machine. */
function commitMessage(top: Dataset, recipe: ImportRecipe, files: number, datasets: number): string {
  const inside = pathIn(top, join(realPath(dirname(absolutePath(recipe.table))), basename(recipe.table)));
  const table = /^(\.\.\/|[a-z]:)/i.test(inside) ? basename(recipe.table) : inside;
  return [
    `[DATALAD] add ${files} files to ${datasets} (sub)datasets from URLs\n`,
    `url_file='${table}'`,
    `url_format='${recipe.urlFormat}'`,
    `filename_format='${recipe.filenameFormat}'`,
  ].join('\n');
}

async function withVersions(files: Wanted[], tally: Tally): Promise<Wanted[]> {
  task().phase('Asking for versions');
  const network = userNetwork();
  const pinned = await inParallel(files, (file) =>
    tally.attempt(file.path, async () => ({ ...file, url: await versionedUrl(network, file.url) })),
  );
  const plain = pinned.filter((file) => file && !file.url.includes('versionId=')).length;
  if (plain > 0) tally.note(`${plural(plain, 'URL has', 'URLs have')} no version, as the server keeps none.`);
  return pinned.filter((file) => file !== undefined);
}

export async function addUrls(recipe: Parsed<'import.addUrls'>): Promise<Result<'import.addUrls'>> {
  task().phase('Reading the table');
  const target = await targetOf(recipe);
  const table = await readUrlTable(recipe);
  const served = asksServer(recipe) ? await servedNames(urlsToAsk(recipe, table)) : undefined;
  const rows = readRows(recipe, table, served);
  refuseAll('bad-row', recipe.table, (await survey(target, rows.files)).faults);
  const tally = new Tally();
  tally.add({ done: 0, skipped: rows.leftOut, failures: [], notes: rows.notes });
  const files = recipe.versionUrls ? await withVersions(rows.files, tally) : rows.files;
  if (!target) await createDataset({ path: recipe.dataset, setup: recipe.setup });
  const top = openDataset(recipe.dataset);
  await importFiles(
    top,
    files,
    recipe,
    tally,
    (count, datasets) => recipe.message || commitMessage(top, recipe, count, datasets),
  );
  return tally.report();
}
