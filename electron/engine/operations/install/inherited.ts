import { join } from 'node:path';
import { type Config, readConfigBlob, readConfigFile } from '../../git/config';
import { readHead } from '../../git/refs';
import type { Dataset } from '../../model/dataset';
import { followedName, gitSiblings, siblingsIn } from '../../model/siblings/configured';
import { CANDIDATE, type SourceHints } from './candidates';
import { userSettings } from './settings';

/** What a superdataset hands to the subdatasets that are installed in it. */
export interface Inherited extends SourceHints {
  settings: Config;
  /** Its own templates, which its subdatasets take over so that they reach every depth. */
  handedDown: Record<string, string>;
  reckless?: string;
}

function templatesIn(...configs: Config[]): Record<string, string> {
  return Object.fromEntries(
    configs.flatMap((config) =>
      config.keys().flatMap((key) => (key.startsWith(CANDIDATE) ? [[key, config.get(key) ?? '']] : [])),
    ),
  );
}

/** With `commit`, of a superdataset that has nothing checked out. */
export async function readInherited(parent: Dataset, commit?: string): Promise<Inherited> {
  const [settings, local, committed, { branch }] = await Promise.all([
    userSettings(parent),
    readConfigFile(join(parent.commonDir, 'config')),
    commit
      ? readConfigBlob(parent, `${commit}:.datalad/config`)
      : readConfigFile(join(parent.root, '.datalad', 'config')),
    readHead(parent),
  ]);
  const followed = followedName(settings, branch) ?? 'origin';
  const siblings = gitSiblings(siblingsIn(parent, settings))
    .map(({ name, address }): [string, string] => [name, address.url])
    .sort(([one], [other]) => Number(other === followed) - Number(one === followed));
  return {
    root: parent.root,
    siblings,
    settings,
    templates: templatesIn(committed, settings),
    lastSeenAt: (name) => local.get(`submodule.${name}.lading-source`),
    configuredAt: (name) => local.get(`submodule.${name}.url`),
    handedDown: templatesIn(committed, local),
    reckless: settings.get('datalad.clone.reckless'),
  };
}

// Each call opens its datasets anew, so this lasts for one job and never hides a later change.
const known = new WeakMap<Dataset, Promise<Inherited>>();

export function inheritedFrom(parent: Dataset): Promise<Inherited> {
  const inherited = known.get(parent) ?? readInherited(parent);
  known.set(parent, inherited);
  inherited.catch(() => known.delete(parent));
  return inherited;
}
