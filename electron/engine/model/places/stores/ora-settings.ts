import { LadingError } from '@shared/errors';
import { isDatasetId, parseStore, type Store } from '@shared/ria';
import type { Config } from '../../../git/config';
import { applyInsteadOf } from '../../../git/instead-of';

export interface OraSettings {
  /** Names the dataset's folder in the store. Empty while the remote is being made. */
  id: string;
  /** This clone's annex uuid. */
  client: string;
  store: Store;
  pushStore?: Store;
  forceWrite: boolean;
  ignoreStoreSettings: boolean;
}

/** A setting of the remote in the git-annex branch; empty if it has none. */
type Logged = (key: string) => string | Promise<string>;

/** Remotes from before `url` existed name a folder, and perhaps a host. */
async function oldAddress(setting: Logged): Promise<string> {
  const path = (await setting('base-path')).trim().replace(/[%#]/g, encodeURIComponent);
  const host = await setting('ssh-host');
  if (!path) throw new LadingError('bad-params', 'This remote needs url=ria+…, the address of its store.');
  return host && host !== '0' ? `ria+ssh://${host}${path}` : `ria+file://${path}`;
}

/** The settings in the git-annex branch, overridden by this clone's own, in which the remote is called `name`. */
export async function readOraSettings(config: Config, name: string, logged: Logged): Promise<OraSettings> {
  const oldSection = `annex.ora-remote.${(await logged('name')) || (await logged('sameas-name'))}`;
  const old: Logged = (key) => config.get(`${oldSection}.${key}`) ?? logged(key);
  const address: Logged = (key) => config.get(`remote.${name}.ora-${key}`) ?? logged(key);
  const flag = (key: string, oldKey: string): boolean =>
    config.flag(`remote.${name}.ora-${key}`, config.flag(`${oldSection}.${oldKey}`));

  const url = (await address('url')) || (await oldAddress(old));
  const pushUrl = await address('push-url');
  const pushStore = pushUrl ? parseStore(applyInsteadOf(config, pushUrl)) : undefined;
  if (pushStore?.kind === 'http')
    throw new LadingError('bad-params', `The push address ${pushUrl} is HTTP, which cannot be written to.`);
  const client = config.get('annex.uuid') ?? '';
  return {
    id: await logged('archive-id'),
    client: isDatasetId(client) ? client : 'unknown',
    store: parseStore(applyInsteadOf(config, url)),
    pushStore,
    forceWrite: flag('force-write', 'force-write'),
    ignoreStoreSettings: flag('ignore-ria-config', 'ignore-remote-config'),
  };
}
