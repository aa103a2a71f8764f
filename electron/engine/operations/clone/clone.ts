import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { isGitUrl } from '@shared/address';
import type { Parsed, Result } from '@shared/contract';
import { hasCode, LadingError } from '@shared/errors';
import { ensureAnnex } from '../../annex/init';
import { sharesAnnex } from '../../annex/reckless';
import type { Config } from '../../git/config';
import { requireIdentity } from '../../git/identity';
import { type Dataset, datasetAt, openDataset, pathIn, realPath } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { superdatasetFor } from '../../model/locate';
import { absoluteUrl } from '../../model/siblings/address';
import { upstreamSibling } from '../../model/siblings/configured';
import { subdatasetsOf, subdatasetsUnder } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { Tally } from '../../runtime/tally';
import { task, uncancellable } from '../../runtime/task';
import { entryAt, removeTree } from '../../system/files';
import { absolutePath } from '../../system/folders';
import { commitStaged } from '../commit/commit';
import { recordUpwards, stageSubdataset } from '../commit/register';
import { getResumably } from '../get/unfinished';
import { isRelative } from '../install/candidates';
import { installSubdatasets } from '../install/install';
import { obtain } from '../install/obtain';
import { makeOriginRelative } from '../install/relative-origin';
import { resolveSource } from '../install/resolve';
import { userSettings } from '../install/settings';
import { addressesOf } from '../install/sources';

type Params = Parsed<'dataset.clone'>;
const ADDED = '[DATALAD] Added subdataset';

/** The dataset that will record the clone: `top`, or the subdataset of it that holds the destination. */
async function parentFor(top: Dataset, destination: string): Promise<Dataset> {
  const parent = await superdatasetFor(top, destination);
  const path = pathIn(parent, destination);
  const recorded =
    (await trackedFiles(parent, [path])).length + (await subdatasetsUnder(parent, [path])).length;
  if (recorded > 0 && !datasetAt(destination)) {
    throw new LadingError('target-not-empty', `The superdataset already records something at ${path}.`);
  }
  await requireIdentity(parent);
  return parent;
}

async function existingClone(destination: string, source: string, settings: Config): Promise<Dataset | null> {
  const dataset = datasetAt(destination);
  const address = dataset && (await upstreamSibling(dataset))?.address;
  if (!address) return null;
  const origin = isGitUrl(address.url) ? address.url : absoluteUrl(address);
  return addressesOf(settings, source).some(({ url }) => url === origin) ? dataset : null;
}

async function freshClone(
  params: Params,
  destination: string,
  parent: Dataset | undefined,
  settings: Config,
  tally: Tally,
): Promise<Dataset> {
  const existed = entryAt(destination) !== undefined;
  const scratch = parent && join(parent.gitDir, 'lading');
  const reckless = params.reckless ?? settings.get('datalad.clone.reckless');
  const clone = await obtain({
    sources: [params.source],
    destination,
    branch: params.branch,
    reckless,
    settings,
    scratch,
    showProgress: true,
  });
  try {
    task().phase('Setting up the annex');
    const annexed = await ensureAnnex(clone, params.description);
    if (annexed && reckless === 'ephemeral' && !sharesAnnex(clone))
      tally.note("The source's content cannot be linked to, so this clone gets copies of its own.");
  } catch (error) {
    if (!hasCode(error, 'missing-tool')) {
      await removeTree(destination);
      if (existed) await mkdir(destination, { recursive: true });
      throw error;
    }
    tally.note(
      'git-annex is not installed, so this clone can be browsed, but its content cannot be got yet.',
    );
  }
  return clone;
}

async function register(top: Dataset, parent: Dataset, clone: Dataset, source: string): Promise<void> {
  const path = pathIn(parent, clone.root);
  await withWriteLock(parent, async () => {
    if (!(await subdatasetsOf(parent)).has(path)) {
      if (isRelative(source)) await makeOriginRelative(clone, [absolutePath(source)]);
      await stageSubdataset(parent, clone, source);
    }
    await commitStaged(parent, ADDED, [path, '.gitmodules']);
  });
  await recordUpwards(top, parent, ADDED);
}

export async function cloneDataset(typed: Params): Promise<Result<'dataset.clone'>> {
  const destination = realPath(typed.destination);
  const top = typed.into === undefined ? undefined : openDataset(typed.into);
  const parent = top && (await parentFor(top, destination));
  const tally = new Tally();
  const settings = await userSettings(parent);
  const { source, version } = resolveSource(settings, typed.source, destination);
  const params = { ...typed, source, branch: typed.branch || version || undefined };
  const clone = await withWriteLock({ root: destination }, async () => {
    const existing = await existingClone(destination, params.source, settings);
    if (existing) {
      await ensureAnnex(existing, params.description);
      tally.skipped++;
      tally.note(`${destination} is already a clone of this source.`);
      if (params.branch)
        tally.note(`It stays at the version that it has, which may not be ${params.branch}.`);
      return existing;
    }
    tally.done++;
    return freshClone(params, destination, parent, settings, tally);
  });
  if (top && parent) await uncancellable(() => register(top, parent, clone, params.source));
  const selection = { dataset: clone.root, recursive: params.recursive, depth: params.depth };
  if (params.withContent) tally.add(await getResumably(selection));
  else if (params.recursive) tally.add(await installSubdatasets(selection));
  return tally.report();
}
