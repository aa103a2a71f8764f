import { dirname } from 'node:path';
import type { Params } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { storeInFolder } from '@shared/ria';
import { type Dataset, datasetAround, datasetId } from '../../model/dataset';
import { type Clone, readClone } from '../../model/siblings/clone';
import { localFolder } from '../../model/siblings/configured';
import { storageSiblings } from '../../model/siblings/ria-siblings';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import type { Tally } from '../../runtime/tally';
import { createOne, inheritedRequest } from '../create-sibling/create';
import { createRiaSibling } from '../create-sibling/ria';
import { applyRules, readRules } from '../create-sibling/rules';
import type { PushScope } from './push-scopes';

type StoreRequest = Pick<Params<'sibling.createRia'>, 'url' | 'pushUrl' | 'storageName' | 'storageSibling'>;

/** The RIA store behind a sibling; `null` for any other kind of sibling. */
async function storeBehind({ dataset, config, remotes }: Clone, name: string): Promise<StoreRequest | null> {
  const remote = remotes.get(name);
  const storage = (await storageSiblings(dataset, config)).find(
    (one) => one.name === name || remote?.dependsOn.includes(one.name),
  );
  if (storage?.name === name) return { url: storage.url, pushUrl: storage.pushUrl, storageSibling: 'only' };
  const id = (await datasetId(dataset)) ?? '';
  const address = remote?.pushUrl ?? '';
  const folder = `/${id.slice(0, 3)}/${id.slice(3)}`;
  if (!id || !address.endsWith(folder)) return null;
  if (storage) return { url: storage.url, pushUrl: storage.pushUrl, storageName: storage.name };
  const store = address.slice(0, -folder.length);
  const local = !store.startsWith('file:') && localFolder(dataset, store);
  return { url: local ? storeInFolder(local) : `ria+${store}`, storageSibling: 'off' };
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
  const { remotes } = await readClone(dataset);
  for (const sibling of [name, store.storageName ?? '']) {
    const model = above.remotes.get(sibling);
    if (model && remotes.has(sibling))
      await applyRules(dataset, sibling, await readRules(above.dataset, model));
  }
}

/** Returns whether a sibling had to be made. A dataset with nothing above it is left for the push to report. */
async function inheritOne(dataset: Dataset, name: string, tally: Tally): Promise<boolean> {
  const clone = await readClone(dataset);
  const parent = datasetAround(dirname(dataset.root));
  if (!parent || clone.remotes.has(name)) return false;
  const above = await readClone(parent);
  const store = await storeBehind(above, name);
  if (store) await inheritStore(dataset, above, name, store);
  else await createOne(clone, await inheritedRequest(dataset, name), tally);
  return true;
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
