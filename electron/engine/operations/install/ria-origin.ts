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
import type { Config } from '../../git/config';
import { readObjects } from '../../git/objects';
import type { Dataset } from '../../model/dataset';
import { readStoreFile, storeAt, unknownVersion } from '../../model/ria/read';
import { isSiblingName, type LoggedRemote, loggedRemotes } from '../../model/siblings/ria-remotes';
import { task, throwIfCancelled } from '../../runtime/task';

function loggedStore(config: Config, address = ''): Store | undefined {
  try {
    return storeAt(config, address);
  } catch {
    return undefined;
  }
}

/** A store may have moved, or be reached by another protocol. Its repository still names the remote that it belongs to. */
async function remoteOfMovedStore(
  { store, folder }: RiaSource,
  remotes: LoggedRemote[],
): Promise<LoggedRemote | undefined> {
  const text = await readStoreFile(store, `${folder}/config`).catch((error: Error) => {
    throwIfCancelled();
    task().log(`The settings of the store's repository cannot be read: ${error.message}`);
    return null;
  });
  const uuid = /^\[datalad "ora-remote"\]\s+uuid\s*=\s*(\S+)/m.exec(text ?? '')?.[1];
  return remotes.find((remote) => remote.uuid === uuid);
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
    'remote.origin.annex-ignore': 'true',
    'datalad.get.subdataset-source-candidate-200origin': `${store.url.replace(/[{}]/g, '$&$&')}#{id}`,
  };
  const logs = ['remote.log', 'trust.log'].map((file) => `refs/remotes/origin/git-annex:${file}`);
  const [remoteLog, trustLog] = await readObjects(clone, logs);
  const known = loggedRemotes(remoteLog?.toString(), trustLog?.toString()).filter(
    ({ isOra, name }) => isOra && isSiblingName(name),
  );
  const direct = known.find((remote) => {
    const logged = loggedStore(config, remote.settings.url);
    return logged && isSameStore(store, logged);
  });
  const remote = direct ?? (known.length > 0 ? await remoteOfMovedStore(source, known) : undefined);
  if (!remote) return settings;
  const name = remote.name === 'origin' ? 'origin-storage' : remote.name;
  const pushStore = store.kind === 'http' && loggedStore(config, remote.settings['push-url']);
  return {
    ...settings,
    'remote.origin.datalad-publish-depends': name,
    ...(pushStore && { 'remote.origin.pushurl': addressIn(pushStore, folder) }),
    [`remote.${name}.annex-externaltype`]: 'ora',
    [`remote.${name}.annex-uuid`]: remote.uuid,
    ...(remote.configUuid !== remote.uuid && { [`remote.${name}.annex-config-uuid`]: remote.configUuid }),
    [`remote.${name}.skipFetchAll`]: 'true',
    // `git annex init` would start the remote only to ask for these two.
    [`remote.${name}.annex-cost`]: String(costOf(store)),
    [`remote.${name}.annex-availability`]: 'GloballyAvailable',
    ...(!direct && { [`remote.${name}.ora-url`]: store.url }),
    // The logged push address belongs to where the store was.
    ...(!direct &&
      store.kind !== 'http' &&
      remote.settings['push-url'] && { [`remote.${name}.ora-push-url`]: store.url }),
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
