import { readConfig, readConfigBlob } from '../../engine/git/config';
import { type OraSettings, readOraSettings } from '../../engine/model/places/stores/ora-settings';
import { siblingsIn } from '../../engine/model/siblings/configured';
import type { Annex } from '../special-remote/protocol';

export const SETTINGS = {
  url: 'The RIA store, such as ria+ssh://host/path',
  'push-url': 'Another address of the same store, for writing',
  'archive-id': "The dataset's id; set by itself",
};

export interface RemoteSettings extends OraSettings {
  /** The remote is being made, and has no `archive-id` yet. */
  isNew: boolean;
}

export async function readSettings(annex: Annex): Promise<RemoteSettings> {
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
  const settings = await readOraSettings(config, name, (key) => annex.config(key));
  const id =
    settings.id || (await readConfigBlob(here, 'HEAD:.datalad/config', asStarted)).get('datalad.dataset.id');
  return { ...settings, id: id || uuid, isNew: !settings.id };
}
