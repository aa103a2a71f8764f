import { mkdir, mkdtemp, rename, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { cleanPath, isWithin, joinPath } from '@shared/paths';
import { ADAPTER_FORMAT, SINGULARITY_FORMAT } from '@shared/run-text';
import { resetIndex } from '../../git/checkout';
import { removeConfigSection, setConfig } from '../../git/config';
import { requireIdentity } from '../../git/identity';
import { untrackedFiles } from '../../git/ls-files';
import { indexEntries } from '../../git/objects';
import { removeTracked } from '../../git/work-tree';
import { checkCallFormat } from '../../model/containers/call-format';
import { type Container, containersOf, findContainer, sectionOf } from '../../model/containers/list';
import { usesAdapter } from '../../model/containers/runtimes';
import { type Dataset, openDataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import { DATASET_CONFIG, runSettings } from '../../model/runs/settings';
import { someNames, unsavedPaths } from '../../model/status/clean';
import { withWriteLock } from '../../model/write-lock';
import { findUnsaved } from '../../operations/checkout/guard';
import { saveOrThrow } from '../../operations/run/save-run';
import { uncancellable } from '../../runtime/task';
import { entryAt, removeTree } from '../../system/files';
import { type Obtained, obtainImage } from './obtain-image';

type Report = Result<'container.add'>;
const DEFAULT_FORMATS = [ADAPTER_FORMAT, SINGULARITY_FORMAT];
const DONE: Report = { done: 1, skipped: 0, failures: [] };

/** Refuses a place where a change could lose unsaved work, or reach outside this dataset's own files. */
async function checkPlace(dataset: Dataset, image: string): Promise<void> {
  const at = await locate(dataset, image);
  if (at.prefix !== '' || at.missing || isWithin(DATASET_CONFIG, image))
    throw new LadingError(
      'bad-path',
      `The image ${image} is not among this dataset's own files, so it is not changed here.`,
    );
  const tracked = (await indexEntries(dataset, [image])).map(({ path }) => ({ path, after: null }));
  const seen = (await unsavedPaths(dataset)).filter((path) => isWithin(path, image));
  const unsaved = seen.length > 0 ? seen : (await findUnsaved(dataset, tracked)).map(({ path }) => path);
  if (unsaved.length > 0)
    throw new LadingError(
      'dirty-dataset',
      `The image has unsaved changes: ${someNames(unsaved)}. Save or discard them first.`,
    );
}

/** Puts a new image in place of the old one, if there is one. If that fails, all is as it was. */
async function replaceImage(dataset: Dataset, image: string, url: string, asIs: boolean): Promise<Obtained> {
  await checkPlace(dataset, image);
  const place = join(dataset.root, image);
  if ((await untrackedFiles(dataset, [image])).length > 0)
    throw new LadingError('target-not-empty', `${image} holds files that git ignores, which would be lost.`);
  await mkdir(join(dataset.gitDir, 'lading'), { recursive: true });
  const scratch = await mkdtemp(join(dataset.gitDir, 'lading', 'image-'));
  const old = entryAt(place) && join(scratch, 'old');
  if (old) await rename(place, old);
  try {
    return await obtainImage({ dataset, image, url, asIs, scratch });
  } catch (error) {
    await removeTree(place);
    await (old ? rename(old, place) : rmdir(dirname(place)).catch(() => {}));
    // The first error is the one to report. An image left staged shows among the changes.
    await uncancellable(() => resetIndex(dataset, image)).catch(() => {});
    throw error;
  } finally {
    await removeTree(scratch);
  }
}

async function register(
  dataset: Dataset,
  { name, image }: Pick<Container, 'name' | 'image'>,
  settings: { cmdexec: string | null; updateurl: string | null },
  verb: 'Configure' | 'Update',
): Promise<void> {
  // A password in the address must not be committed.
  const updateurl = settings.updateurl?.replace(/^(\w+:\/\/)[^/@]*:[^/]*@/, '$1') ?? null;
  const entries = Object.entries({ image, ...settings, updateurl });
  await mkdir(join(dataset.root, dirname(DATASET_CONFIG)), { recursive: true });
  await uncancellable(async () => {
    const keyed = entries.map(([key, value]) => [`${sectionOf(name)}.${key}`, value]);
    await setConfig(dataset, Object.fromEntries(keyed), DATASET_CONFIG);
    await saveOrThrow(dataset, `[DATALAD] ${verb} containerized environment '${name}'`, [
      image,
      DATASET_CONFIG,
    ]);
  });
}

function changing(typed: string, work: (dataset: Dataset) => Promise<unknown>): Promise<Report> {
  const dataset = openDataset(typed);
  return withWriteLock(dataset, async () => {
    await locate(dataset, DATASET_CONFIG);
    if (entryAt(join(dataset.root, DATASET_CONFIG))?.isSymbolicLink())
      throw new LadingError('bad-path', `${DATASET_CONFIG} is a link, so it cannot be changed.`);
    await requireIdentity(dataset);
    await work(dataset);
    return DONE;
  });
}

async function ownContainer(dataset: Dataset, name: string): Promise<Container> {
  const container = await findContainer(dataset, name);
  if (container.within === '') return container;
  throw new LadingError(
    'bad-path',
    `${name} belongs to the subdataset ${container.within}. Open that to change it.`,
  );
}

export function addContainer({ name, url, ...params }: Parsed<'container.add'>): Promise<Report> {
  const callFormat = params.callFormat?.trim() || undefined;
  return changing(params.dataset, async (dataset) => {
    if (!/^[0-9a-zA-Z-]+$/.test(name))
      throw new LadingError(
        'bad-name',
        `A container's name has only letters, digits and "-", unlike "${name}".`,
      );
    if (callFormat) checkCallFormat(callFormat);
    if ((await containersOf(dataset, () => false)).some((known) => known.name === name))
      throw new LadingError(
        'container-exists',
        `There is already a container called ${name}. Update it instead.`,
      );
    const location =
      (await runSettings(dataset)).get('datalad.containers.location') ?? '.datalad/environments';
    const image = joinPath(cleanPath(location), name, 'image');
    const asIs = callFormat !== undefined && !usesAdapter(callFormat);
    const obtained = await replaceImage(dataset, image, url, asIs);
    const settings = {
      cmdexec: callFormat ?? obtained.callFormat,
      updateurl: obtained.updatable ? url : null,
    };
    await register(dataset, { name, image }, settings, 'Configure');
  });
}

export function updateContainer(params: Parsed<'container.update'>): Promise<Report> {
  return changing(params.dataset, async (dataset) => {
    const container = await ownContainer(dataset, params.name);
    const given = params.callFormat?.trim();
    if (given) checkCallFormat(given);
    const cmdexec = given === undefined ? container.callFormat : given || null;
    const url = params.url || (given === undefined ? container.updateUrl : null);
    if (!url && given === undefined)
      throw new LadingError(
        'no-source',
        `${container.name} does not say where its image came from. Give an address.`,
      );
    if (!url) return register(dataset, container, { cmdexec, updateurl: container.updateUrl }, 'Configure');
    // The dataset's author chose this address, so it must not bring in a file of this machine.
    if (!params.url && !/^(https?|shub|docker|dhub):\/\//.test(url))
      throw new LadingError(
        'bad-source',
        `${container.name} names ${url} as its source. Give that address if you mean it.`,
      );
    const obtained = await replaceImage(
      dataset,
      container.image,
      url,
      cmdexec !== null && !usesAdapter(cmdexec),
    );
    // A format that Lading chose follows the kind of image.
    const chosen = given === undefined && (cmdexec === null || DEFAULT_FORMATS.includes(cmdexec));
    const settings = {
      cmdexec: chosen ? (obtained.callFormat ?? cmdexec) : cmdexec,
      updateurl: obtained.updatable ? url : null,
    };
    await register(dataset, container, settings, 'Update');
  });
}

export function removeContainer(params: Parsed<'container.remove'>): Promise<Report> {
  return changing(params.dataset, async (dataset) => {
    const { name, image } = await ownContainer(dataset, params.name);
    const shared = (await containersOf(dataset, () => false)).some(
      (other) => other.name !== name && other.image === image,
    );
    const withImage = params.removeImage && !shared && entryAt(join(dataset.root, image));
    if (withImage) await checkPlace(dataset, image);
    await uncancellable(async () => {
      await removeConfigSection(dataset, sectionOf(name), DATASET_CONFIG);
      // git removes only what it tracks, and the annex keeps the content for earlier runs.
      if (withImage) await removeTracked(dataset, image);
      await saveOrThrow(dataset, `[DATALAD] Remove container ${name}`, [
        DATASET_CONFIG,
        ...(withImage ? [image] : []),
      ]);
    });
  });
}
