import { join, resolve } from 'node:path';
import type { Copy } from '@shared/contract/content';
import { readBranchFiles } from '../../annex/branch';
import { parseUuidLog } from '../../annex/logs';
import { holdsTree, parseRemoteLog, type SpecialRemote } from '../../annex/remote-log';
import { type Config, readConfig, readConfigFile } from '../../git/config';
import { throwIfCancelled } from '../../runtime/task';
import type { Dataset } from '../dataset';
import { folderOf } from './address';
import { type ConfiguredSibling, holdsHistory, siblingsIn, unconfigured } from './configured';

export const WEB_UUID = '00000000-0000-0000-0000-000000000001';
export const BUILT_IN = new Map([
  [WEB_UUID, 'web'],
  ['00000000-0000-0000-0000-000000000002', 'bittorrent'],
]);

export type Trust = Copy['trust'] | 'dead';
const LOGGED_TRUST = new Map<string | undefined, Trust>([
  ['1', 'trusted'],
  ['0', 'untrusted'],
  ['X', 'dead'],
]);
const TRUST_LEVELS: Trust[] = ['trusted', 'semitrusted', 'untrusted', 'dead'];

/** The files of the git-annex branch that `joinLogs` needs. */
export const SIBLING_LOGS = ['uuid.log', 'remote.log', 'trust.log'];

/** One named way to reach history or content: the git config joined with git-annex's logs. */
export interface Sibling extends ConfiguredSibling {
  /** A special remote that only the logs know is `not-enabled`. */
  state: 'enabled' | 'not-enabled';
  trust: Trust;
  /** Its entry in remote.log, if it is a special remote. */
  special?: SpecialRemote;
}

/** What the location log calls by one uuid, and so holds one copy, however many siblings lead to it. */
export interface Holder extends Omit<Copy, 'trust'> {
  trust: Trust;
  /** Those that are enabled come first. There are several with `--sameas`, and none for an unconnected clone. */
  siblings: Sibling[];
}

export interface Siblings {
  /** This clone's uuid; `undefined` until git-annex has been initialised in it. */
  here: string | undefined;
  /** The enabled ones in the order of the config, then the others. The dead are among them. */
  all: Sibling[];
  holders(): Holder[];
  /** Also answers for a uuid that only a location log mentions. */
  holder(uuid: string): Holder;
  /** Joins settings that are newer than `all`. */
  describe(configured: ConfiguredSibling): Sibling;
}

export const isEnabled = ({ state }: Sibling): boolean => state === 'enabled';

/** This clone's own settings override those of the log. */
function specialAddresses(
  dataset: Dataset,
  own: Record<string, string>,
  special: SpecialRemote | undefined,
): Pick<Sibling, 'address' | 'pushAddress'> {
  const logged = special?.settings ?? {};
  if (special?.type === 'ora') {
    const id = logged['archive-id'] ?? '';
    const pushUrl = own['ora-push-url'] ?? logged['push-url'];
    return {
      address: { kind: 'ria', url: own['ora-url'] ?? logged.url ?? '', id },
      pushAddress: pushUrl ? { kind: 'ria', url: pushUrl, id } : undefined,
    };
  }
  const { 'annex-directory': directory, 'annex-rsyncurl': rsyncUrl } = own;
  const recorded = logged.url ?? logged.location ?? logged.directory ?? logged.rsyncurl;
  const url = directory ?? rsyncUrl ?? recorded ?? (logged.bucket ? `s3://${logged.bucket}` : '');
  return { address: { kind: 'special', url, folder: directory && resolve(dataset.root, directory) } };
}

/** For a caller that has read `SIBLING_LOGS` along with other files. It starts no process. */
export function joinLogs(
  dataset: Dataset,
  config: Config,
  logs: ReadonlyMap<string, string | undefined>,
  configured = [...siblingsIn(dataset, config).values()],
): Siblings {
  const here = config.get('annex.uuid');
  const specials = parseRemoteLog(logs.get('remote.log'));
  const exports = new Set<string>();
  const trusts = new Map(
    [...parseUuidLog(logs.get('trust.log'))].map(([uuid, level]) => [uuid, LOGGED_TRUST.get(level)]),
  );
  // Anyone may change the files of an export, so git-annex does not trust one unless the storage keeps old versions.
  for (const special of specials.values())
    if (holdsTree(special) && special.settings.versioning !== 'yes') exports.add(special.uuid);
  // Trust belongs to a uuid, so a level that is set for one sibling holds for all that share it.
  for (const { uuid, settings } of configured) {
    const level = TRUST_LEVELS.find((known) => known === settings['annex-trustlevel']);
    if (uuid && level) trusts.set(uuid, level);
  }
  const trustOf = (uuid = ''): Trust =>
    exports.has(uuid) && trusts.get(uuid) !== 'dead' ? 'untrusted' : (trusts.get(uuid) ?? 'semitrusted');

  function describe(own: ConfiguredSibling, state: Sibling['state'] = 'enabled'): Sibling {
    const special = specials.get(own.configUuid ?? own.uuid ?? '');
    const addresses = holdsHistory(own) ? {} : specialAddresses(dataset, own.settings, special);
    return { ...own, ...addresses, state, trust: trustOf(own.uuid), special };
  }

  const all = configured.map((own) => describe(own));
  const inUse = new Set(all.map(({ special }) => special));
  for (const special of specials.values()) {
    const { name, uuid, configUuid } = special;
    const own = { ...unconfigured(name, { kind: 'special', url: '' }), uuid };
    if (!inUse.has(special))
      all.push(describe(uuid === configUuid ? own : { ...own, configUuid }, 'not-enabled'));
  }
  const byUuid = new Map<string, Sibling[]>();
  for (const sibling of all)
    if (sibling.uuid && !byUuid.get(sibling.uuid)?.push(sibling)) byUuid.set(sibling.uuid, [sibling]);
  // Where no way to a storage is enabled, the original one names it.
  const rank = (sibling: Sibling): number => (isEnabled(sibling) ? 0 : sibling.configUuid ? 2 : 1);

  let descriptions: Map<string, string> | undefined;
  const described = (): Map<string, string> => (descriptions ??= parseUuidLog(logs.get('uuid.log')));
  const known = new Map<string, Holder>();

  function newHolder(uuid: string): Holder {
    const siblings = (byUuid.get(uuid) ?? []).sort((a, b) => rank(a) - rank(b));
    const [first] = siblings;
    const description = described().get(uuid) ?? BUILT_IN.get(uuid) ?? '';
    const connected = (first && isEnabled(first)) || BUILT_IN.has(uuid);
    const elsewhere = connected ? 'sibling' : first ? 'not-enabled' : 'not-connected';
    return {
      uuid,
      name: uuid === here ? 'here' : (first?.name ?? (description || uuid)),
      here: uuid === here,
      description,
      trust: trustOf(uuid),
      access: uuid === here ? 'here' : elsewhere,
      siblings,
    };
  }

  function holder(uuid: string): Holder {
    const found = known.get(uuid) ?? newHolder(uuid);
    known.set(uuid, found);
    return found;
  }

  const holders = (): Holder[] => [...new Set([...described().keys(), ...byUuid.keys()])].map(holder);
  return { here, all, holders, holder, describe: (own) => describe(own) };
}

/**
 * git-annex learns a sibling's uuid when it first uses it. One on this machine can be asked without writing.
 * If it cannot be read, its copies stay those of a clone that is not connected, on which no drop relies.
 */
async function withUuid(sibling: ConfiguredSibling): Promise<ConfiguredSibling> {
  const folder = sibling.uuid ? null : folderOf(sibling.address);
  if (!folder) return sibling;
  try {
    for (const file of ['.git/config', 'config']) {
      const uuid = (await readConfigFile(join(folder, file))).get('annex.uuid');
      if (uuid) return { ...sibling, uuid };
    }
  } catch {
    throwIfCancelled();
  }
  return sibling;
}

/** Pass the config if it has been read already. */
export async function readSiblings(dataset: Dataset, known?: Config): Promise<Siblings> {
  const [config, logs] = await Promise.all([
    known ?? readConfig(dataset),
    readBranchFiles(dataset, SIBLING_LOGS),
  ]);
  return joinLogs(
    dataset,
    config,
    logs,
    await Promise.all([...siblingsIn(dataset, config).values()].map(withUuid)),
  );
}
