import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { loggedKeys } from '../../annex/branch';
import { confirmKeys } from '../../annex/check-remote';
import { enableRemote } from '../../annex/special-remotes';
import { removeConfigSection, setConfig } from '../../git/config';
import { remoteSettings } from '../../git/remote-settings';
import { judgeStore } from '../../model/copies/judge';
import { otherHolders } from '../../model/copies/locations';
import { objectStoreOf } from '../../model/copies/object-store';
import { type Dataset, realPath } from '../../model/dataset';
import { refuseInside } from '../../model/siblings/placement';
import { isEnabled, readSiblings } from '../../model/siblings/siblings';
import type { SpecialSibling } from '../../model/siblings/special-remotes';
import { uncancellable } from '../../runtime/task';

/** Enough to find one in a storage that has lost most of its files. */
const KEYS_TRIED = 200;

/** Refuses a folder that could hold no copies of its own. `uuid` is that of the storage, if it exists already. */
export async function checkStorageFolder(dataset: Dataset, folder: string, uuid?: string): Promise<void> {
  await refuseInside(dataset, { host: null, path: folder });
  for (const sibling of (await readSiblings(dataset)).all.filter(isEnabled)) {
    const store = sibling.uuid === uuid ? null : objectStoreOf(dataset, sibling);
    if (store?.kind === 'storage' && !store.host && realPath(store.path) === folder)
      throw new LadingError(
        'same-files',
        `${folder} is the folder of ${sibling.name} already. Under a second name, its copies would be counted twice.`,
      );
  }
}

async function keysLoggedFor(dataset: Dataset, uuid: string): Promise<string[]> {
  const logged = await otherHolders(dataset, await loggedKeys(dataset));
  return [...logged].flatMap(([key, holders]) => (holders.some((holder) => holder.uuid === uuid) ? key : []));
}

function wrongFolder({ root }: Dataset, name: string, folder: string, files: number): LadingError {
  const fix = fixBy('Use it all the same', 'remote.enable', {
    dataset: root,
    name,
    directory: folder,
    emptied: true,
  });
  const message = `${folder} is not the folder of ${name}, or has been emptied. ${name} is recorded to have ${plural(files, 'file')}, and none was found there. Nothing was changed.`;
  return new LadingError('wrong-folder', message, { fix });
}

/** Nothing in a Folder storage names it, so the right folder is known only by holding some of its content. */
export async function enableInFolder(
  dataset: Dataset,
  found: SpecialSibling,
  folder: string,
  emptied = false,
): Promise<void> {
  const { name, uuid, settings } = found;
  const former = settings['annex-directory'];
  const isAsBefore = former !== undefined && realPath(former) === folder;
  if (!isAsBefore) await checkStorageFolder(dataset, folder, uuid);
  const keys = isAsBefore || emptied ? [] : await keysLoggedFor(dataset, uuid);
  const sample = keys.filter((_, index) => index % Math.ceil(keys.length / KEYS_TRIED) === 0);
  const store = objectStoreOf(dataset, { ...found, address: { kind: 'special', url: folder, folder } });
  const circumstances = {
    dataset,
    holder: (await readSiblings(dataset)).holder(uuid),
    earlier: { keys: new Map() },
  };
  const seen =
    store && sample.length > 0 ? [...(await judgeStore(circumstances, store, sample)).copies.values()] : [];
  if (seen.length > 0 && seen.every(({ state }) => state === 'missing'))
    throw wrongFolder(dataset, name, folder, keys.length);
  await enableRemote(dataset, name, { directory: folder });
  if (sample.length === 0 || seen.length > 0) return;
  // Only git-annex can find encrypted content, and only once the storage is enabled.
  try {
    if ((await confirmKeys(dataset, name, sample)).length === 0)
      throw wrongFolder(dataset, name, folder, keys.length);
  } catch (error) {
    await uncancellable(() =>
      isEnabled(found)
        ? setConfig(dataset, remoteSettings(name, { 'annex-directory': former ?? null }))
        : removeConfigSection(dataset, `remote.${name}`),
    );
    throw error;
  }
}
