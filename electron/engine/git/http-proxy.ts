import { BlockList, isIP } from 'node:net';
import { LadingError } from '@shared/errors';
import { hostOf, parseUrl, portOf } from '../system/http-address';
import type { Config } from './config';
import { httpSetting } from './http-settings';

/** The port that git takes where an address names none. */
const USUAL_PORT = '1080';

/** Names the desktop's proxy where other variables carry it, for a program that can ask the desktop by itself. */
export const LENT_PROXY = 'LADING_DESKTOP_PROXY';

function isInBlock(host: string, block: string): boolean {
  const [, network = '', bits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(block) ?? [];
  const family = isIP(network);
  const all = family === 4 ? 32 : 128;
  if (family === 0 || family !== isIP(host) || Number(bits ?? all) > all || block.includes('%')) return false;
  const list = new BlockList();
  list.addSubnet(network, Number(bits ?? all), family === 4 ? 'ipv4' : 'ipv6');
  return list.check(host, family === 4 ? 'ipv4' : 'ipv6');
}

/** Whether `no_proxy` names a server: by its domain, its address or its block, with or without a port. */
export function isExempt(list: string, url: URL): boolean {
  const host = hostOf(url).replace(/\.$/, '');
  return list
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      const [, name = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
      if (port && Number(port) !== portOf(url)) return false;
      if (name === '*') return true;
      if (isIP(host)) return isInBlock(host, name.replace(/^\[(.*)\]$/, '$1'));
      const domain = name.replace(/^\*?\./, '').replace(/\.$/, '');
      return domain !== '' && `.${host}`.endsWith(`.${domain}`);
    });
}

/**
 * The proxy that git would take. Empty for none, and `undefined` if nothing is set at all.
 * A proxy cannot reach this machine's loopback.
 */
export function configuredProxy(
  config: Config,
  environment: NodeJS.ProcessEnv,
  url: URL,
  remote?: string,
): string | undefined {
  const variable = (name: string): string | undefined =>
    [environment[name], environment[name.toUpperCase()]].find(
      (value) => value && value !== environment[LENT_PROXY],
    );
  if (/^(localhost|127\.[\d.]+|::1)$/.test(hostOf(url)) || isExempt(variable('no_proxy') ?? '', url))
    return '';
  return (
    (remote === undefined ? undefined : config.get(`remote.${remote}.proxy`)) ??
    httpSetting(config, 'proxy', url) ??
    variable(`${url.protocol.slice(0, -1)}_proxy`) ??
    variable('all_proxy')
  );
}

/** The variables that send a program through `proxy`, to all servers but the `exempt` and the user's own exceptions. */
export function proxyVariables(proxy: string, exempt: string[]): Record<string, string> {
  const own = process.env.no_proxy || process.env.NO_PROXY;
  if (own === '*') return {};
  const no_proxy = [...new Set([own, 'localhost', '127.0.0.1', ...exempt])].filter(Boolean).join(',');
  return { http_proxy: proxy, https_proxy: proxy, no_proxy };
}

/** `[scheme://][user:password@]host[:port]` */
export function parseProxy(text: string): URL {
  const whole = text.includes('://') ? text : `http://${text}`;
  const proxy = parseUrl(whole);
  const shown = text.replace(/[^/]*@/s, '');
  if (!proxy?.hostname) throw new LadingError('bad-setting', `The proxy ${shown} is not a valid address.`);
  if (!/^(https?|socks(4a?|5h?)?):$/.test(proxy.protocol))
    throw new LadingError(
      'bad-setting',
      `Lading cannot use the proxy ${shown}: it takes http, https and socks proxies.`,
    );
  if (proxy.protocol !== 'https:' && !/:\d+\/?$/.test(whole)) proxy.port = USUAL_PORT;
  return proxy;
}
