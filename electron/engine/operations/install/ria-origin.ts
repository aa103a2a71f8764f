import { LadingError } from '@shared/errors';
import {
  addressIn,
  costOf,
  isSameStore,
  parseLayoutVersion,
  type RiaSource,
  type Store,
  VERSION_FILE,
} from '@shared/ria';
import { isSameAs, type SpecialRemote } from '../../annex/remote-log';
import { Config } from '../../git/config';
import { readObjects } from '../../git/objects';
import { remoteSettings, trackingPrefix } from '../../git/remote-settings';
import type { Dataset } from '../../model/dataset';
import { readStoreFile, storeAt, unknownVersion } from '../../model/ria/read';
import { isSiblingName } from '../../model/siblings/configured';
import { joinLogs } from '../../model/siblings/siblings';
import { specialSiblings } from '../../model/siblings/special-remotes';
import { task, throwIfCancelled } from '../../runtime/task';

function loggedStore(config: Config, address = ''): Store | undefined {
  try {
    return storeAt(config, address);
  } catch {
    return undefined;
  }
}

/** A store may have moved, or be reached by another protocol. Its repository still names the storage sibling that it belongs to. */
async function storageOfMovedStore(
  { store, folder }: RiaSource,
  storages: SpecialRemote[],
): Promise<SpecialRemote | undefined> {
  const text = await readStoreFile(store, `${folder}/config`).catch((error: Error) => {
    throwIfCancelled();
    task().log(`The settings of the store's repository cannot be read: ${error.message}`);
    return null;
  });
  const uuid = /^\[datalad "ora-remote"\]\s+uuid\s*=\s*(\S+)/m.exec(text ?? '')?.[1];
  return storages.find((storage) => storage.uuid === uuid);
}

/**
 * The settings of a fresh clone from a store. They include what `git annex enableremote` would write for the store's
 * content, so the clone is complete for any tool although git-annex has not run in it.
 */
export async function storeSettings(
  clone: Dataset,
  source: RiaSource,
  config: Config,
): Promise<Record<string, string>> {
  const { store, folder } = source;
  const settings: Record<string, string> = {
    ...remoteSettings('origin', { 'annex-ignore': 'true' }),
    'datalad.get.subdataset-source-candidate-200origin': `${store.url.replace(/[{}]/g, '$&$&')}#{id}`,
  };
  const files = ['remote.log', 'trust.log'];
  const texts = await readObjects(
    clone,
    files.map((file) => `${trackingPrefix('origin')}git-annex:${file}`),
  );
  const logs = new Map(files.map((file, index) => [file, texts[index]?.toString()]));
  const known = specialSiblings(joinLogs(clone, new Config(), logs))
    .map(({ special }) => special)
    .filter(({ type, name }) => type === 'ora' && isSiblingName(name));
  const direct = known.find((storage) => {
    const logged = loggedStore(config, storage.settings.url);
    return logged && isSameStore(store, logged);
  });
  const storage = direct ?? (known.length > 0 ? await storageOfMovedStore(source, known) : undefined);
  if (!storage) return settings;
  const name = storage.name === 'origin' ? 'origin-storage' : storage.name;
  const pushStore = store.kind === 'http' && loggedStore(config, storage.settings['push-url']);
  return {
    ...settings,
    ...remoteSettings('origin', {
      'datalad-publish-depends': name,
      ...(pushStore && { pushurl: addressIn(pushStore, folder) }),
    }),
    ...remoteSettings(name, {
      'annex-externaltype': 'ora',
      'annex-uuid': storage.uuid,
      ...(isSameAs(storage) && { 'annex-config-uuid': storage.configUuid }),
      skipFetchAll: 'true',
      // `git annex init` would start the program only to ask for these two.
      'annex-cost': String(costOf(store)),
      'annex-availability': 'GloballyAvailable',
      ...(!direct && { 'ora-url': store.url }),
      // The logged push address belongs to where the store was.
      ...(!direct && store.kind !== 'http' && storage.settings['push-url'] && { 'ora-push-url': store.url }),
    }),
  };
}

/** Why git found no repository for a RIA source. */
export async function explainAbsence({ store, name, folder }: RiaSource): Promise<LadingError> {
  const absent = (why: string): LadingError => new LadingError('source-not-found', why);
  const has = async (path: string): Promise<boolean> => (await readStoreFile(store, path)) !== null;
  const layout = await readStoreFile(store, VERSION_FILE);
  if (layout === null) return absent(`There is no RIA store at ${store.url}.`);
  const { version } = parseLayoutVersion(layout);
  if (version !== '1') return unknownVersion(store, version);
  if (!(await has(`${folder}/${VERSION_FILE}`)))
    return absent(`The store ${store.url} has no dataset "${name}".`);
  return store.kind === 'http' && (await has(`${folder}/HEAD`))
    ? absent(`The store has "${name}", but cannot serve it over HTTP: its post-update hook is not enabled.`)
    : absent(`The store has only the content of "${name}", and no history to clone.`);
}
