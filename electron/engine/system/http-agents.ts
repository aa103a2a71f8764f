import type { Agent } from 'node:http';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';

const agents = new Map<string, Agent>();

/** Follows `https_proxy`, `http_proxy` and `no_proxy`, as git and DataLad do. A proxy cannot reach this machine's loopback. */
export function proxyAgentFor(url: URL): Agent | undefined {
  const proxy = /^(localhost|127\.[\d.]+|\[::1\])$/.test(url.hostname) ? '' : getProxyForUrl(url.href);
  if (!proxy) return undefined;
  const id = url.protocol + proxy;
  const ProxyAgent = url.protocol === 'https:' ? HttpsProxyAgent : HttpProxyAgent;
  if (!agents.has(id)) agents.set(id, new ProxyAgent(proxy, { keepAlive: true }));
  return agents.get(id);
}
