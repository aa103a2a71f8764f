import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { loggedKeys } from '../../annex/branch';
import { confirmKeys } from '../../annex/check-remote';
import { enableRemote } from '../../annex/special-remotes';
import { removeConfigSection, setConfig } from '../../git/config';
import { remoteSettings } from '../../git/remote-settings';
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
  await enableRemote(dataset, name, { directory: folder });
  if (keys.length === 0) return;
  try {
    const sample = keys.filter((_, index) => index % Math.ceil(keys.length / KEYS_TRIED) === 0);
    if ((await confirmKeys(dataset, name, sample)).length > 0) return;
    const fix = fixBy('It is the right one, but empty', 'remote.enable', {
      dataset: dataset.root,
      name,
      directory: folder,
      emptied: true,
    });
    throw new LadingError(
      'wrong-folder',
      `${folder} is not the folder of ${name}: it holds none of the ${plural(keys.length, 'file')} that ${name} is recorded to have. Nothing was changed.`,
      { fix },
    );
  } catch (error) {
    await uncancellable(() =>
      isEnabled(found)
        ? setConfig(dataset, remoteSettings(name, { 'annex-directory': former ?? null }))
        : removeConfigSection(dataset, `remote.${name}`),
    );
    throw error;
  }
}
