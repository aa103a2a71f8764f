import http, { type ClientRequest, type RequestOptions } from 'node:http';
import https from 'node:https';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';

const KEEP = { keepAlive: true };
const agents = new Map<string, http.Agent>();

function newAgent(secure: boolean, proxy: string): http.Agent {
  if (proxy) return secure ? new HttpsProxyAgent(proxy, KEEP) : new HttpProxyAgent(proxy, KEEP);
  return secure ? new https.Agent(KEEP) : new http.Agent(KEEP);
}

/** Follows `https_proxy`, `http_proxy` and `no_proxy`, as git and DataLad do. A proxy cannot reach this machine's loopback. */
export function send(url: URL, options: RequestOptions): ClientRequest {
  const secure = url.protocol === 'https:';
  const proxy = /^(localhost|127\.[\d.]+|\[::1\])$/.test(url.hostname) ? '' : getProxyForUrl(url.href);
  const id = url.protocol + proxy;
  const agent = agents.get(id) ?? newAgent(secure, proxy);
  agents.set(id, agent);
  return (secure ? https : http).request(url, { ...options, agent }).end();
}
