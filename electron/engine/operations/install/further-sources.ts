import { dirname } from 'node:path';
import { isDatasetId } from '@shared/ria';
import { readConfigBlob } from '../../git/config';
import { listRefsByDate } from '../../git/refs';
import { type Dataset, datasetAround } from '../../model/dataset';
import { isUserRef } from '../../model/siblings/refspecs';
import { readSiblings } from '../../model/siblings/siblings';
import type { Subdataset } from '../../model/subdatasets';
import { throwIfCancelled } from '../../runtime/task';
import { type SourceHints, sourceCandidates } from './candidates';
import { storeOfRepository } from './sources';

// Places that cost some reading to find, and so are looked for only once the usual ones have failed.

const NEWEST_BRANCHES = 5;

type Sections = Map<string, Record<string, string>>;

/** `.gitmodules` as the newest branches have it, fetched ones included. */
async function newestSections(parent: Dataset): Promise<Sections[]> {
  const branches = [...(await listRefsByDate(parent))].filter(
    ([ref]) => !ref.startsWith('refs/tags/') && isUserRef(ref.replace(/^refs\/remotes\/[^/]+/, 'refs/heads')),
  );
  const tips = [...new Set(branches.map(([, id]) => id))].slice(0, NEWEST_BRANCHES);
  return Promise.all(
    tips.map(async (tip) => (await readConfigBlob(parent, `${tip}:.gitmodules`)).sections('submodule')),
  );
}

/** The RIA stores that hold this dataset or one above it, whether their storage is enabled here or not. */
async function storesAround(dataset: Dataset): Promise<string[]> {
  const own = (await readSiblings(dataset)).all
    .filter(({ trust }) => trust !== 'dead')
    .flatMap(({ address }) =>
      address.kind === 'ria' ? address.url : (storeOfRepository(address.url) ?? []),
    );
  const above = await Promise.resolve()
    .then(() => datasetAround(dirname(dataset.root)))
    .then((found) => (found && found.root !== dataset.root ? storesAround(found) : []))
    .catch(throwIfCancelled);
  return [...own.filter(Boolean).map((url) => url.replace(/\/+$/, '')), ...(above ?? [])];
}

// Each call opens its datasets anew, so this lasts for one job.
const known = new WeakMap<Dataset, Promise<[Sections[], string[]]>>();

/** Where a later state of the superdataset says that the subdataset is, and then each store, by its id. */
export async function furtherSources(
  parent: Dataset,
  hints: SourceHints,
  subdataset: Subdataset,
): Promise<string[]> {
  const reading = known.get(parent) ?? Promise.all([newestSections(parent), storesAround(parent)]);
  known.set(parent, reading);
  const [states, stores] = await reading;
  const id = subdataset.settings['datalad-id'];
  // It may have been moved since, and another may have its place.
  const isSame = (settings: Record<string, string>): boolean =>
    id && settings['datalad-id'] ? settings['datalad-id'] === id : settings.path === subdataset.path;
  const later = states.flatMap((sections) => [...sections.values()].filter(isSame).slice(0, 1));
  return [
    ...later.flatMap((settings) =>
      sourceCandidates(hints, { ...subdataset, path: settings.path ?? subdataset.path, settings }),
    ),
    ...(id && isDatasetId(id) ? stores.map((store) => `${store}#${id}`) : []),
  ];
}
