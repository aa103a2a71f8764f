import { isAbsolute } from 'node:path';
import { isGitUrl } from '@shared/address';
import { LadingError } from '@shared/errors';
import { type Config, readConfig } from '../../git/config';
import { readHead } from '../../git/refs';
import type { Repository } from '../../git/repository';
import type { Dataset } from '../dataset';
import { type Address, absoluteUrl, type GitAddress, parseGitAddress } from './address';

/** What the git config alone says of a sibling. `Sibling` adds what git-annex's logs say, which cost more to read. */
export interface ConfiguredSibling {
  name: string;
  /** That of a special remote is complete only in a `Sibling`. */
  address: Address;
  /** Only if writing has an address of its own. */
  pushAddress?: Address;
  /** Missing if it has no annex, or if git-annex has not looked yet. */
  uuid?: string;
  /** Names its entry in remote.log, if it is a `--sameas` remote. */
  configUuid?: string;
  annexIgnore: boolean;
  dependsOn: string[];
  defaultRefs: string[];
  /** The variables of its section, for what only one reader needs. */
  settings: Record<string, string>;
}

export interface GitSibling extends ConfiguredSibling {
  address: GitAddress;
  pushAddress?: GitAddress;
}

/** By name, in the order of the config. */
export type ConfiguredSiblings = Map<string, ConfiguredSibling>;

export function holdsHistory<S extends ConfiguredSibling>(sibling: S | undefined): sibling is S & GitSibling {
  return sibling !== undefined && sibling.address.kind !== 'ria' && sibling.address.kind !== 'special';
}

export function pushAddressOf<S extends ConfiguredSibling>({ address, pushAddress }: S): S['address'] {
  return pushAddress ?? address;
}

/** A sibling with no settings but its address. */
export function unconfigured(name: string, address: Address): ConfiguredSibling {
  return { name, address, annexIgnore: false, dependsOn: [], defaultRefs: [], settings: {} };
}

export function siblingsIn(repository: Repository, config: Config): ConfiguredSiblings {
  const siblings: ConfiguredSiblings = new Map();
  for (const [name, settings] of config.sections('remote')) {
    const values = (key: string): string[] => config.all(`remote.${name}.${key}`).filter(Boolean);
    // Of several addresses, git reads from the first.
    const [address, pushAddress] = [values('url')[0], values('pushurl')[0]].map((url) =>
      url === undefined ? undefined : parseGitAddress(repository, url),
    );
    const uuid = settings['annex-uuid'] || undefined;
    // The user's own config may hold a preference for every `origin`, which makes no sibling.
    if (!address && !pushAddress && !uuid) continue;
    siblings.set(name, {
      name,
      address: address ?? pushAddress ?? { kind: 'special', url: '' },
      pushAddress,
      uuid,
      configUuid: settings['annex-config-uuid'] || undefined,
      annexIgnore: config.flag(`remote.${name}.annex-ignore`),
      dependsOn: values('datalad-publish-depends'),
      defaultRefs: values('push'),
      settings,
    });
  }
  return siblings;
}

export async function readConfiguredSiblings(dataset: Repository): Promise<ConfiguredSiblings> {
  return siblingsIn(dataset, await readConfig(dataset));
}

export function gitSiblings(siblings: ConfiguredSiblings): GitSibling[] {
  return [...siblings.values()].filter(holdsHistory);
}

/** The name of the sibling that a branch follows. */
export function followedName(config: Config, branch: string | null): string | undefined {
  return branch === null ? undefined : config.get(`branch.${branch}.remote`);
}

/** The sibling that the current branch follows, else `origin` if there is one. */
export async function upstreamSibling(dataset: Dataset): Promise<GitSibling | undefined> {
  const [config, { branch }] = await Promise.all([readConfig(dataset), readHead(dataset)]);
  const sibling = siblingsIn(dataset, config).get(followedName(config, branch) ?? 'origin');
  return holdsHistory(sibling) ? sibling : undefined;
}

/** The changes to a copy of this config that make the relative addresses of siblings hold from any folder. */
export function absoluteAddresses(repository: Repository, config: Config): Record<string, string[]> {
  const isRelative = (url: string): boolean => url !== '' && !isGitUrl(url) && !isAbsolute(url);
  const absolute = (url: string): string =>
    isRelative(url) ? absoluteUrl(parseGitAddress(repository, url)) : url;
  const keys = config
    .keys()
    .filter((key) => /^remote\..+\.(push)?url$/.test(key) && config.all(key).some(isRelative));
  return Object.fromEntries(keys.map((key) => [key, config.all(key).map(absolute)]));
}

export function noSuchSibling(siblings: ConfiguredSiblings, name: string, path = ''): LadingError {
  const known = siblings.size > 0 ? ` It has ${[...siblings.keys()].join(', ')}.` : '';
  const who = path ? `The subdataset ${path}` : 'This dataset';
  return new LadingError('no-such-sibling', `${who} has no sibling "${name}".${known}`);
}

/** A name that git takes for a remote, and that no tool takes for an option or for this clone. */
export function isSiblingName(name: string): boolean {
  return /^[\p{L}\p{N}_][\p{L}\p{N}_.+@-]*$/u.test(name) && !/\.\.|\.$|\.lock$|^here$/.test(name);
}
