import { isAbsolute } from 'node:path';
import { hostOf, parseUrl } from '../system/http-address';
import { hasSystemProxy, systemProxy } from '../system/system-proxy';
import { type Config, readConfig } from './config';
import { configuredProxy, LENT_PROXY, proxyVariables } from './http-proxy';
import { applyInsteadOf } from './instead-of';
import type { Repository } from './repository';

// git and git-annex cannot ask the desktop for its proxy, so each command is lent it in variables.

/** Those of the addresses that lead to a web server. */
export function webUrlsOf(config: Config, addresses: string[]): URL[] {
  return addresses.flatMap((address) => {
    const url = parseUrl(applyInsteadOf(config, address));
    return url && /^https?:$/.test(url.protocol) ? url : [];
  });
}

/**
 * For a command that may reach these servers. Variables hold one proxy, so it is that of the first server that has one,
 * and those that have none are exempt. Empty where git's settings or the environment decide.
 */
export async function desktopVariables(
  config: Config,
  urls: URL[],
  remote?: string,
): Promise<Record<string, string>> {
  const settings = urls.map((url) => configuredProxy(config, process.env, url, remote));
  if (settings.some(Boolean)) return {};
  const answers = await Promise.all(urls.map((url, at) => settings[at] ?? systemProxy(url.origin)));
  const proxy = answers.find(Boolean);
  if (!proxy) return {};
  const proxied = new Set(urls.filter((_, at) => answers[at]).map(hostOf));
  const exempt = urls.map(hostOf).filter((host) => !proxied.has(host));
  return { ...proxyVariables(proxy, exempt), [LENT_PROXY]: proxy };
}

/** For a command of git that reaches `place`: the name of a remote, or an address. */
export async function desktopVariablesFor(
  repository: Repository,
  place: string,
  side: 'read' | 'push' = 'read',
): Promise<Record<string, string>> {
  if (!hasSystemProxy() || isAbsolute(place)) return {};
  const config = await readConfig(repository);
  const named = [side === 'push' ? 'pushurl' : 'url', 'url']
    .map((variable) => config.all(`remote.${place}.${variable}`))
    .find(({ length }) => length > 0);
  return desktopVariables(config, webUrlsOf(config, named ?? [place]), place);
}
