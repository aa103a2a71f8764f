import { type Config, readConfig } from '../git/config';
import { configuredProxy, parseProxy } from '../git/http-proxy';
import { authoritiesFor } from '../git/http-settings';
import type { Repository } from '../git/repository';
import { parseUrl } from '../system/http-address';

// git-annex reads none of git's `http.*` settings, but it does follow variables that can say most of the same.

const REACHES_SERVERS = new Set(
  'addurl checkpresentkey copy drop enableremote export fsck get import info init initremote move sync'.split(
    ' ',
  ),
);
/** No `http.<url>.*` setting fits it. */
const ANY_SERVER = new URL('https://server.invalid');

function webUrlOf(config: Config, remote?: string): URL | null {
  const url = parseUrl(config.all(`remote.${remote}.url`)[0] ?? '');
  return url && /^https?:$/.test(url.protocol) ? url : null;
}

/** git-annex takes one proxy for all servers, and only one that speaks plain HTTP. */
function proxyVariables(config: Config, remote?: string): Record<string, string> {
  const named = configuredProxy(config, {}, webUrlOf(config, remote) ?? ANY_SERVER, remote);
  if (!named || !/^(http:\/\/)?[^/]*\/?$/.test(named)) return {};
  const proxy = parseProxy(named).href;
  const exempt = config.keys().flatMap((key) => {
    const url = config.get(key) === '' && /^http\.(\w+:\/\/[^/]+)\/?\.proxy$/.exec(key)?.[1];
    return (url && parseUrl(url)?.hostname) || [];
  });
  const own = process.env.no_proxy || process.env.NO_PROXY;
  if (own === '*') return {};
  const no_proxy = [own, 'localhost', '127.0.0.1', ...exempt].filter(Boolean).join(',');
  return { http_proxy: proxy, https_proxy: proxy, no_proxy };
}

async function authorityVariables({ root }: Repository, config: Config): Promise<Record<string, string>> {
  if (process.platform !== 'linux' || process.env.SYSTEM_CERTIFICATE_PATH) return {};
  const servers = [...config.sections('remote').keys()].flatMap((name) => webUrlOf(config, name) ?? []);
  const paths = new Set(
    [ANY_SERVER, ...servers].flatMap((url) => authoritiesFor(config, process.env, url, root)),
  );
  const bundle = paths.size > 0 && (await (await import('../system/authorities')).bundleOf([...paths]));
  return bundle ? { SYSTEM_CERTIFICATE_PATH: bundle } : {};
}

/** The variables that make this command of git-annex follow git's proxy and certificate authorities. */
export async function networkEnvironment(
  repository: Repository,
  args: string[],
): Promise<Record<string, string>> {
  if (!REACHES_SERVERS.has(args[0] ?? '')) return {};
  const config = await readConfig(repository);
  const remote = args.map((arg) => /^--(?:from|to)=(.+)/.exec(arg)?.[1]).find(Boolean);
  return { ...proxyVariables(config, remote), ...(await authorityVariables(repository, config)) };
}
