import { type Config, readConfig } from '../git/config';
import { desktopVariables, webUrlsOf } from '../git/desktop-proxy';
import { configuredProxy, parseProxy, proxyVariables } from '../git/http-proxy';
import { authoritiesFor } from '../git/http-settings';
import type { Repository } from '../git/repository';
import { parseUrl } from '../system/http-address';
import { serversOfJob } from '../system/http-route';

// git-annex reads none of git's `http.*` settings, but it does follow variables that can say most of the same.

const REACHES_SERVERS = new Set(
  'addurl checkpresentkey copy drop enableremote export fsck get import info init initremote move sync'.split(
    ' ',
  ),
);
const NAMES_REMOTE_LAST = ['checkpresentkey', 'info'];
/** No `http.<url>.*` setting fits it. */
const ANY_SERVER = new URL('https://server.invalid');

const serversOf = (config: Config, remotes = [...config.sections('remote').keys()]): URL[] =>
  webUrlsOf(
    config,
    remotes.flatMap((name) => config.all(`remote.${name}.url`).slice(0, 1)),
  );

/** git-annex takes only a proxy that speaks plain HTTP. A mistyped one must not stop a command that needs no network. */
const isUsable = (proxy = ''): boolean =>
  /^(http:\/\/)?[^/]+\/?$/.test(proxy) && parseUrl(proxy.replace(/^(http:\/\/)?/, 'http://')) !== null;

/** The servers that a command will most likely ask. Before a drop, Lading has asked them itself. */
function likelyServers(config: Config, [command]: string[], remote?: string): URL[] {
  const unnamed = command === 'drop' ? serversOfJob() : command === 'init' ? serversOf(config) : [];
  const known = remote ? serversOf(config, [remote]) : unnamed;
  return known.length > 0 ? known : [ANY_SERVER];
}

/** git-annex sends all of a command's requests through one proxy, whatever `no_proxy` says. So it gets one only if it needs it. */
async function proxyFor(config: Config, args: string[]): Promise<Record<string, string>> {
  const remote = NAMES_REMOTE_LAST.includes(args[0] ?? '')
    ? args.at(-1)
    : args.map((arg) => /^--(?:from|to)=(.+)/.exec(arg)?.[1]).find(Boolean);
  const servers = likelyServers(config, args, remote);
  const { no_proxy, NO_PROXY } = process.env;
  const named = servers
    .map((url) => configuredProxy(config, { no_proxy, NO_PROXY }, url, remote))
    .find(Boolean);
  if (!named) {
    const lent = await desktopVariables(config, servers, remote);
    return isUsable(lent.https_proxy) ? lent : {};
  }
  if (!isUsable(named)) return {};
  const exempt = config.keys().flatMap((key) => {
    const url = config.get(key) === '' && /^http\.(\w+:\/\/[^/]+)\/?\.proxy$/.exec(key)?.[1];
    return (url && parseUrl(url)?.hostname) || [];
  });
  return proxyVariables(parseProxy(named).href, exempt);
}

async function authorityVariables({ root }: Repository, config: Config): Promise<Record<string, string>> {
  if (process.platform !== 'linux' || process.env.SYSTEM_CERTIFICATE_PATH) return {};
  const paths = new Set(
    [ANY_SERVER, ...serversOf(config)].flatMap((url) => authoritiesFor(config, process.env, url, root)),
  );
  const bundle = paths.size > 0 && (await (await import('../system/authorities')).bundleOf([...paths]));
  return bundle ? { SYSTEM_CERTIFICATE_PATH: bundle } : {};
}

/** The variables that make this command of git-annex follow the proxy of git or the desktop, and git's certificate authorities. */
export async function networkEnvironment(
  repository: Repository,
  args: string[],
): Promise<Record<string, string>> {
  if (!REACHES_SERVERS.has(args[0] ?? '')) return {};
  const config = await readConfig(repository);
  return { ...(await proxyFor(config, args)), ...(await authorityVariables(repository, config)) };
}
