import { dirname } from 'node:path';
import type { Params } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { storeInFolder } from '@shared/ria';
import { type Dataset, datasetAround, datasetId, readableDatasetAt } from '../../model/dataset';
import { type Clone, readClone } from '../../model/siblings/clone';
import { holdsHistory, pushAddressOf } from '../../model/siblings/configured';
import { readRules } from '../../model/siblings/rules';
import { readSiblings } from '../../model/siblings/siblings';
import { riaStorageOf } from '../../model/siblings/special-remotes';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import type { Tally } from '../../runtime/tally';
import { createOne, inheritedRequest, refuseUninheritable } from '../create-sibling/create';
import { createRiaSibling } from '../create-sibling/ria';
import { applyRules } from '../create-sibling/rules';
import type { PushScope } from './push-scopes';

type StoreRequest = Pick<Params<'sibling.createRia'>, 'url' | 'pushUrl' | 'storageName' | 'storageSibling'>;

/** The RIA store behind a sibling; `null` for any other kind of sibling. */
async function storeBehind({ dataset, config, siblings }: Clone, name: string): Promise<StoreRequest | null> {
  const sibling = siblings.get(name);
  const storage = riaStorageOf(await readSiblings(dataset, config), name);
  const urls = storage && { url: storage.address.url, pushUrl: storage.pushAddress?.url };
  if (urls && storage.name === name) return { ...urls, storageSibling: 'only' };
  const id = (await datasetId(dataset)) ?? '';
  const folder = `/${id.slice(0, 3)}/${id.slice(3)}`;
  const address = holdsHistory(sibling) ? pushAddressOf(sibling) : undefined;
  if (!id || !address?.url.endsWith(folder)) return null;
  if (urls) return { ...urls, storageName: storage.name };
  const isPath = address.kind === 'folder' && !address.url.startsWith('file:');
  const url = isPath
    ? storeInFolder(dirname(dirname(address.path)))
    : `ria+${address.url.slice(0, -folder.length)}`;
  return { url, storageSibling: 'off' };
}

async function inheritStore(
  dataset: Dataset,
  above: Clone,
  name: string,
  store: StoreRequest,
): Promise<void> {
  const [failure] = (
    await createRiaSibling({ dataset: dataset.root, name, existing: 'reconfigure', ...store })
  ).failures;
  if (failure) throw LadingError.from(failure);
  const { siblings } = await readClone(dataset);
  const rulesOf = await readRules(above.dataset);
  for (const own of [name, store.storageName ?? '']) {
    const original = above.siblings.get(own);
    if (original && siblings.has(own)) await applyRules(dataset, own, rulesOf(original));
  }
}

/** Returns whether a sibling had to be made. A dataset with nothing above it is left for the push to report. */
async function inheritOne(dataset: Dataset, name: string, tally: Tally): Promise<boolean> {
  const clone = await readClone(dataset);
  const parent = datasetAround(dirname(dataset.root), readableDatasetAt);
  if (!parent || clone.siblings.has(name)) return false;
  const above = await readClone(parent);
  const store = await storeBehind(above, name);
  if (store) await inheritStore(dataset, above, name, store);
  else await createOne(clone, await inheritedRequest(dataset, name), tally);
  return true;
}

/** Throws what `inheritMissing` would, if the nearest sibling of that name above is of a kind that cannot be repeated. */
export async function checkInheritable(dataset: Dataset, name: string): Promise<void> {
  const parent = datasetAround(dirname(dataset.root), readableDatasetAt);
  if (!parent) return;
  const above = await readClone(parent);
  const sibling = above.siblings.get(name);
  if (!sibling) return checkInheritable(parent, name);
  if (!(await storeBehind(above, name))) refuseUninheritable(sibling);
}

/** Gives each dataset that lacks the sibling one like its parent's, from the top down. */
export async function inheritMissing(scopes: PushScope[], name: string, tally: Tally): Promise<void> {
  let created = 0;
  for (let level = 0; scopes.some((scope) => scope.level === level); level++) {
    const made = await inParallel(
      scopes.filter((scope) => scope.level === level),
      ({ dataset, prefix }) =>
        tally.attempt(prefix, () => withWriteLock(dataset, () => inheritOne(dataset, name, tally))),
    );
    created += made.filter(Boolean).length;
  }
  if (created > 0) tally.note(`Created ${name} for ${plural(created, 'subdataset')}.`);
}
