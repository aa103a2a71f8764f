import { mkdir, rm, rmdir, writeFile } from 'node:fs/promises';
import { hostname, userInfo } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { initAnnex } from '../../annex/init';
import { requireIdentity } from '../../git/identity';
import { initRepository } from '../../git/init';
import { entryIn, folderEntries, indexEntries } from '../../git/objects';
import { requireFinished } from '../../git/unfinished';
import { stageInGit } from '../../git/update-index';
import {
  type Dataset,
  datasetAround,
  datasetAt,
  datasetId,
  openDataset,
  pathIn,
  readableDatasetAt,
  realPath,
} from '../../model/dataset';
import { locateInstalled, superdatasetFor } from '../../model/locate';
import { subdatasetsOf } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { task, uncancellable } from '../../runtime/task';
import { entryAt, namesIn, readTextIfPresent, removeTree } from '../../system/files';
import { commitStaged } from '../commit/commit';
import { recordUpwards, stageSubdataset } from '../commit/register';
import { buildInPlace, requireEmpty } from '../install/staging';
import { DEFAULT_MESSAGE } from './save';
import { type Step, stepsOf } from './setups';

type Params = Parsed<'dataset.create'>;
type Undo = (() => Promise<unknown>)[];

async function applyStep(dataset: Dataset, { message, lines, files = {} }: Step, undo: Undo): Promise<void> {
  const written: string[] = [];
  for (const path of [...Object.keys(lines), ...Object.keys(files)]) {
    const file = join(dataset.root, path);
    if (path in files && entryAt(file)) continue;
    if (entryAt(file)?.isSymbolicLink() || entryAt(dirname(file))?.isSymbolicLink())
      throw new LadingError(
        'bad-path',
        `${file} is a link or lies behind one, and the dataset must write to it.`,
      );
    const before = await readTextIfPresent(file);
    const old = (before ?? '').replace(/[^\n]$/, '$&\n');
    const missing = (lines[path] ?? []).filter((line) => !old.split('\n').includes(line));
    if (await mkdir(dirname(file), { recursive: true })) undo.unshift(() => rmdir(dirname(file)));
    undo.unshift(() => (before === null ? rm(file, { force: true }) : writeFile(file, before)));
    await writeFile(file, files[path] ?? old + missing.map((line) => `${line}\n`).join(''));
    written.push(path);
  }
  if (entryAt(join(dataset.root, '.datalad/config'))?.isFile()) written.push('.datalad/config');
  await stageInGit(dataset, written);
  await commitStaged(dataset, message, written);
}

/** Makes `folder` a dataset that will live at `root`. If that fails, a folder that was no repository is as before. */
async function initialise(
  folder: string,
  root: string,
  { setup = 'plain', description }: Params,
): Promise<void> {
  const wasRepository = entryAt(join(folder, '.git')) !== undefined;
  const undo: Undo = [() => removeTree(join(folder, '.git'))];
  try {
    await mkdir(folder, { recursive: true });
    await initRepository(folder);
    const dataset = openDataset(folder);
    await requireIdentity(dataset);
    if (setup !== 'no-annex') await initAnnex(dataset, description || `${userName()}@${hostname()}:${root}`);
    for (const step of stepsOf(setup, basename(root), (await datasetId(dataset)) !== null))
      await applyStep(dataset, step, undo);
  } catch (error) {
    for (const step of wasRepository ? [] : undo) await step().catch(() => {});
    throw error;
  }
}

/** A container's user may have no entry in the system's list. */
function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return 'user';
  }
}

/** A dataset made over files that another dataset records would hide them from it. */
async function requireUnclaimed(root: string): Promise<void> {
  const around = dirname(root) === root ? null : datasetAround(dirname(root), readableDatasetAt);
  if (!around) return;
  const path = pathIn(around, root);
  await locateInstalled(around, path);
  if ((await indexEntries(around, [path])).length > 0)
    throw new LadingError(
      'target-not-empty',
      `The dataset ${around.root} already records something at ${path}.`,
    );
}

async function parentFor(top: Dataset, root: string): Promise<Dataset> {
  const dataset = await superdatasetFor(top, root);
  requireFinished(dataset);
  await requireIdentity(dataset);
  return dataset;
}

async function makeDataset(root: string, params: Params, parent?: Dataset): Promise<void> {
  const found = datasetAt(root);
  if (found && (await entryIn(found, 'HEAD', '.datalad/config'))) {
    const recorded = parent && (await folderEntries(parent, 'HEAD', pathIn(parent, dirname(root))));
    // It is not registered yet, perhaps because an earlier attempt was cut short.
    if (recorded && !recorded.some(({ path }) => path === basename(root))) return;
    throw new LadingError('target-not-empty', `${root} is already a dataset.`);
  }
  await requireUnclaimed(root);
  task().phase('Creating the dataset');
  if (params.existing && (await namesIn(root)).length > 0) return initialise(root, root, params);
  await requireEmpty(root);
  await buildInPlace(
    root,
    (folder) => initialise(folder, root, params),
    parent && join(parent.gitDir, 'lading'),
  );
}

async function register(top: Dataset, parent: Dataset, child: Dataset): Promise<void> {
  const path = pathIn(parent, child.root);
  await withWriteLock(parent, async () => {
    if (!(await subdatasetsOf(parent)).get(path)?.settings.path) await stageSubdataset(parent, child);
    await commitStaged(parent, DEFAULT_MESSAGE, [path, '.gitmodules']);
  });
  await recordUpwards(top, parent, DEFAULT_MESSAGE);
}

export async function createDataset(params: Params): Promise<Result<'dataset.create'>> {
  const root = realPath(params.path);
  const top = params.into === undefined ? undefined : openDataset(params.into);
  const parent = top && (await parentFor(top, root));
  await withWriteLock({ root }, () => makeDataset(root, params, parent));
  if (top && parent) await uncancellable(() => register(top, parent, openDataset(root)));
  return { done: 1, skipped: 0, failures: [] };
}
