import { type Config, readConfig } from '../git/config';
import { desktopVariables, webUrlsOf } from '../git/desktop-proxy';
import { configuredProxy, parseProxy, proxyVariables } from '../git/http-proxy';
import { authoritiesFor } from '../git/http-settings';
import type { Repository } from '../git/repository';
import { parseUrl } from '../system/http-address';
import { recentOrigins } from '../system/system-proxy';

// git-annex reads none of git's `http.*` settings, but it does follow variables that can say most of the same.

const REACHES_SERVERS = new Set(
  'addurl checkpresentkey copy drop enableremote export fsck get import info init initremote move sync'.split(
    ' ',
  ),
);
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

/** git-annex takes one proxy for all servers. */
async function proxyFor(config: Config, remote?: string): Promise<Record<string, string>> {
  const [own] = serversOf(config, remote ? [remote] : []);
  const named = configuredProxy(config, {}, own ?? ANY_SERVER, remote);
  if (named === undefined) {
    // Which URLs it will ask is not known, but Lading has most often just asked them itself.
    const likely = own ? [own] : [ANY_SERVER, ...serversOf(config), ...webUrlsOf(config, recentOrigins())];
    const lent = await desktopVariables(config, likely, remote);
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
  const remote = args.map((arg) => /^--(?:from|to)=(.+)/.exec(arg)?.[1]).find(Boolean);
  return { ...(await proxyFor(config, remote)), ...(await authorityVariables(repository, config)) };
}
