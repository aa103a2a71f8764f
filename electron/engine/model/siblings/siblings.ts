import { isAbsolute, join, resolve } from 'node:path';
import type { Copy } from '@shared/contract/content';
import { readBranchFiles } from '../../annex/branch';
import { parseRemoteSettings, parseUuidLog } from '../../annex/logs';
import { readConfig, readConfigFile } from '../../git/config';
import type { Dataset } from '../dataset';

export const WEB_UUID = '00000000-0000-0000-0000-000000000001';
const BUILT_IN: Record<string, string> = {
  [WEB_UUID]: 'web',
  '00000000-0000-0000-0000-000000000002': 'bittorrent',
};

type Trust = Copy['trust'] | 'dead';
const LOGGED_TRUST: Record<string, Trust> = { '1': 'trusted', '0': 'untrusted', X: 'dead' };
const TRUST_LEVELS: Trust[] = ['trusted', 'semitrusted', 'untrusted', 'dead'];

/** A place that git-annex knows: a clone or a special remote. */
export interface AnnexRepository extends Omit<Copy, 'trust'> {
  trust: Trust;
  /** Its name among this clone's remotes, if it is one. */
  remote?: string;
  /** Its entry in remote.log, if it is a special remote. */
  settings?: Record<string, string>;
}

export interface Repositories {
  /** This clone's uuid; `undefined` until git-annex has been initialised in it. */
  here: string | undefined;
  all: AnnexRepository[];
  /** Also answers for a uuid that only a location log mentions. */
  get(uuid: string): AnnexRepository;
}

/** git-annex learns a sibling's uuid when it first uses it. One on this machine can be asked without writing. */
async function localUuid(dataset: Dataset, url = ''): Promise<string | undefined> {
  if (!isAbsolute(url) && !url.startsWith('.')) return undefined;
  for (const file of ['.git/config', 'config']) {
    const config = await readConfigFile(join(resolve(dataset.root, url), file)).catch(() => undefined);
    if (config?.get('annex.uuid')) return config.get('annex.uuid');
  }
  return undefined;
}

export async function readRepositories(dataset: Dataset): Promise<Repositories> {
  const [config, logs] = await Promise.all([
    readConfig(dataset),
    readBranchFiles(dataset, ['uuid.log', 'remote.log', 'trust.log']),
  ]);
  const descriptions = parseUuidLog(logs.get('uuid.log'));
  const specials = parseUuidLog(logs.get('remote.log'));
  const trusts = parseUuidLog(logs.get('trust.log'));
  const here = config.get('annex.uuid');
  const remotes = new Map<string, { name: string; trust?: Trust }>();
  for (const [name, remote] of config.sections('remote')) {
    const uuid = remote['annex-uuid'] ?? (await localUuid(dataset, remote.url));
    const trust = TRUST_LEVELS.find((level) => level === remote['annex-trustlevel']);
    if (uuid && !remotes.has(uuid)) remotes.set(uuid, { name, trust });
  }

  function describe(uuid: string): AnnexRepository {
    const remote = remotes.get(uuid);
    const special = specials.get(uuid);
    const settings = special === undefined ? undefined : parseRemoteSettings(special);
    const description = descriptions.get(uuid) ?? BUILT_IN[uuid] ?? '';
    const connected = remote !== undefined || uuid in BUILT_IN;
    return {
      uuid,
      name: uuid === here ? 'here' : (remote?.name ?? settings?.name ?? (description || uuid)),
      here: uuid === here,
      description,
      trust: remote?.trust ?? LOGGED_TRUST[trusts.get(uuid) ?? ''] ?? 'semitrusted',
      access: uuid === here ? 'here' : connected ? 'sibling' : settings ? 'not-enabled' : 'not-connected',
      remote: remote?.name,
      settings,
    };
  }

  const uuids = new Set([...descriptions.keys(), ...specials.keys(), ...remotes.keys()]);
  const known = new Map([...uuids].map((uuid) => [uuid, describe(uuid)]));
  return { here, all: [...known.values()], get: (uuid) => known.get(uuid) ?? describe(uuid) };
}
