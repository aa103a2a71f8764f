import { lookup } from 'node:dns/promises';
import { LadingError } from '@shared/errors';
import { Config, isRepositorySetting, NO_REPOSITORY, readConfig } from '../../git/config';
import { configuredProxy, parseProxy } from '../../git/http-proxy';
import { authoritiesFor, httpSetting, ROUTING_SETTING } from '../../git/http-settings';
import type { Repository } from '../../git/repository';
import { task } from '../../runtime/task';
import { askEngine } from '../../system/engine-link';
import { passGuard } from '../../system/guard';
import { hostOf, portOf } from '../../system/http-address';
import type { AddressGuard, Network, Route } from '../../system/http-route';
import { privateAddress } from '../../system/private-address';
import { systemProxy } from '../../system/system-proxy';
import { addressGuard } from './addresses';

const ALLOWED_SCHEMES = 'annex.security.allowed-url-schemes';

interface Surroundings {
  /** Where relative paths start. */
  root: string;
  environment: NodeJS.ProcessEnv;
  /** Called at the first request. */
  config(): Promise<Config>;
  remote?: string;
  guard?: AddressGuard;
}

/** git-annex goes without a proxy whose own address is not allowed. */
async function proxyRefusal(
  { root, guard }: Surroundings,
  proxy: URL,
  url: URL,
): Promise<LadingError | undefined> {
  const found = guard ? await lookup(hostOf(proxy), { all: true }).catch(() => []) : [];
  const named = found.find(({ family }) => family === 4) ?? found[0];
  if (!named || found.some(({ address }) => guard?.allows(address, portOf(proxy)))) return undefined;
  const subject = `${url.host} cannot be reached without the proxy ${hostOf(proxy)}, which`;
  return privateAddress(subject, named.address, root);
}

/** A special remote has to ask the engine that started it. */
async function desktopProxy({ origin }: URL): Promise<string | null> {
  return (await systemProxy(origin)) || askEngine('proxy', { origin });
}

async function newRoute(around: Surroundings, config: Config, url: URL): Promise<Route> {
  const { environment, remote, guard } = around;
  const named = configuredProxy(config, environment, url, remote) ?? (await desktopProxy(url));
  const proxy = named ? parseProxy(named) : undefined;
  const withoutProxy = proxy && (await proxyRefusal(around, proxy, url));
  if (withoutProxy) task().log(`The proxy ${proxy.host} is not used, because its address is not allowed.`);
  return {
    ...(withoutProxy ? { withoutProxy } : { proxy }),
    authorities: authoritiesFor(config, environment, url, around.root),
    guard,
  };
}

function networkIn(around: Surroundings): Network {
  let routing: Promise<Config> | undefined;
  const routes = new Map<string, Promise<Route>>();
  return {
    async routeTo(url) {
      routing ??= around
        .config()
        .then(({ settings }) => new Config(settings.filter(({ key }) => ROUTING_SETTING.test(key))));
      const config = await routing;
      const chosen = ['proxy', 'sslcainfo', 'sslcapath'].map((name) => httpSetting(config, name, url));
      const id = JSON.stringify([url.origin, chosen]);
      const route = routes.get(id) ?? newRoute(around, config, url);
      routes.set(id, route);
      return route;
    },
  };
}

/**
 * For requests that belong to no dataset. A program that git-annex started passes its `environment`, and then follows
 * the settings of the dataset that it runs in.
 */
export function userNetwork(environment?: NodeJS.ProcessEnv): Network {
  const repository = environment ? { root: process.cwd() } : NO_REPOSITORY;
  return networkIn({
    root: process.cwd(),
    environment: environment ?? process.env,
    config: () => readConfig(repository, { wholeEnv: environment }),
  });
}

function surroundingsOf({ root }: Repository, config: Config, remote?: string): Surroundings {
  const steers = config.settings.some((one) => isRepositorySetting(one) && ROUTING_SETTING.test(one.key));
  const trusted = async (): Promise<Config> => {
    if (steers) await passGuard(root);
    return config;
  };
  return { root, environment: process.env, config: trusted, remote };
}

/** For a dataset's requests to its sibling `remote`. Its own proxies and authorities count once the user trusts it. */
export function datasetNetwork(dataset: Repository, config: Config, remote?: string): Network {
  return networkIn(surroundingsOf(dataset, config, remote));
}

/** As `datasetNetwork`, for requests that git-annex would make itself, and so under its rules for addresses and schemes. */
export function annexNetwork(dataset: Repository, config: Config, remote?: string): Network {
  const guard = addressGuard(dataset.root, config);
  const network = networkIn({ ...surroundingsOf(dataset, config, remote), guard });
  const schemes = (config.get(ALLOWED_SCHEMES) ?? 'http https').toLowerCase().split(/\s+/);
  return {
    async routeTo(url) {
      if (schemes.includes(url.protocol.slice(0, -1))) return network.routeTo(url);
      throw new LadingError(
        'bad-source',
        `The git setting ${ALLOWED_SCHEMES} does not allow ${url.protocol}//${url.host}.`,
      );
    },
  };
}
