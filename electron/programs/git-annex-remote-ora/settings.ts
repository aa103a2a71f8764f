import { LadingError } from '@shared/errors';
import { isDatasetId, parseStore } from '@shared/ria';
import { readConfig, readConfigBlob } from '../../engine/git/config';
import { applyInsteadOf } from '../../engine/git/instead-of';
import type { OraSettings } from '../../engine/model/places/stores/ora-settings';
import { siblingsIn } from '../../engine/model/siblings/configured';
import type { Annex } from '../special-remote/protocol';

export const SETTINGS = {
  url: 'The RIA store, such as ria+ssh://host/path',
  'push-url': 'Another address of the same store, for writing',
  'archive-id': "The dataset's id; set by itself",
};

/** Remotes from before `url` existed name a folder, and perhaps a host. */
async function oldAddress(setting: (name: string) => Promise<string>): Promise<string> {
  const path = (await setting('base-path')).trim().replace(/[%#]/g, encodeURIComponent);
  const host = await setting('ssh-host');
  if (!path) throw new LadingError('bad-params', 'This remote needs url=ria+…, the address of its store.');
  return host && host !== '0' ? `ria+ssh://${host}${path}` : `ria+file://${path}`;
}

/** The settings in the git-annex branch, overridden by this clone's own. */
export async function readSettings(annex: Annex): Promise<OraSettings> {
  const here = { root: process.cwd() };
  const asStarted = { gitDir: await annex.gitDir(), wholeEnv: process.env };
  const config = await readConfig(here, asStarted);
  const uuid = await annex.uuid();
  const sameAsName = await annex.config('sameas-name');
  const logged = (await annex.config('name')) || sameAsName;
  // The remote may have been renamed here, and git-annex does not tell its name while it sets one up.
  // A `--sameas` remote shares the uuid of its original, but not its address.
  const siblings = [...siblingsIn(here, config).values()].filter(
    (sibling) =>
      sibling.uuid === uuid && sibling.settings['annex-externaltype'] && !sibling.configUuid === !sameAsName,
  );
  const name = (siblings.find((sibling) => sibling.name === logged) ?? siblings[0])?.name ?? logged;
  const old = async (key: string): Promise<string> =>
    config.get(`annex.ora-remote.${logged}.${key}`) ?? annex.config(key);
  const address = async (key: string): Promise<string> =>
    config.get(`remote.${name}.ora-${key}`) ?? annex.config(key);
  const flag = (key: string, oldKey: string): boolean =>
    config.flag(`remote.${name}.ora-${key}`, config.flag(`annex.ora-remote.${logged}.${oldKey}`));

  const url = (await address('url')) || (await oldAddress(old));
  const pushUrl = await address('push-url');
  const pushStore = pushUrl ? parseStore(applyInsteadOf(config, pushUrl)) : undefined;
  if (pushStore?.kind === 'http')
    throw new LadingError('bad-params', `The push address ${pushUrl} is HTTP, which cannot be written to.`);
  const known = await annex.config('archive-id');
  const own =
    known || (await readConfigBlob(here, 'HEAD:.datalad/config', asStarted)).get('datalad.dataset.id');
  const client = config.get('annex.uuid') ?? '';
  return {
    id: own || uuid,
    client: isDatasetId(client) ? client : 'unknown',
    store: parseStore(applyInsteadOf(config, url)),
    pushStore,
    forceWrite: flag('force-write', 'force-write'),
    ignoreStoreSettings: flag('ignore-ria-config', 'ignore-remote-config'),
    isNew: !known,
  };
}
