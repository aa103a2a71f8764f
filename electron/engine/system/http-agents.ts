import { lookup } from 'node:dns';
import http, { type ClientRequest, type RequestOptions } from 'node:http';
import https from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import type { SecureContext } from 'node:tls';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { SocksProxyAgent } from 'socks-proxy-agent';
import { trustOf } from './authorities';
import { hostOf, portOf } from './http-address';
import type { AddressGuard, Route } from './http-route';

/** Node gives each address of a server a quarter of a second, which a distant one can miss. */
const KEEP = { keepAlive: true, autoSelectFamilyAttemptTimeout: 2500 };

const agents = new Map<string, http.Agent>();
const prepared = new WeakMap<Route, RequestOptions>();

/** A connection is made to an address that this gives, so a name cannot lead elsewhere after the check. */
function guardedLookup(guard: AddressGuard, port: number): LookupFunction {
  return (host, options, done) =>
    lookup(host, { ...options, all: true }, (error, found) => {
      if (error) return done(error, '');
      const allowed = found.filter(({ address }) => guard.allows(address, port));
      const [first] = allowed;
      if (first) return options.all ? done(null, allowed) : done(null, first.address, first.family);
      const named = found.find(({ family }) => family === 4) ?? found[0];
      done(guard.refusal(host, named?.address ?? host), '');
    });
}

function optionsFor(url: URL, { proxy, authorities, guard }: Route): RequestOptions {
  const secure = url.protocol === 'https:';
  const trust = secure || proxy?.protocol === 'https:' ? trustOf(authorities) : undefined;
  const connectionTo = (peer: URL): { secureContext?: SecureContext; lookup?: LookupFunction } => ({
    ...(trust && { secureContext: trust.context }),
    ...(guard && { lookup: guardedLookup(guard, portOf(peer)) }),
  });
  const newAgent = (): http.Agent => {
    if (!proxy) return secure ? new https.Agent(KEEP) : new http.Agent(KEEP);
    const options = { ...KEEP, ...connectionTo(proxy) };
    if (proxy.protocol.startsWith('socks'))
      return new SocksProxyAgent(proxy, { ...KEEP, socketOptions: { lookup: options.lookup } });
    return secure ? new HttpsProxyAgent(proxy, options) : new HttpProxyAgent(proxy, options);
  };
  // A kept connection serves only requests that could have made it.
  const id = JSON.stringify([secure, proxy, trust?.id, guard?.id]);
  const agent = agents.get(id) ?? newAgent();
  agents.set(id, agent);
  return { ...connectionTo(url), agent };
}

export function send(url: URL, route: Route, options: RequestOptions, body?: string): ClientRequest {
  const host = hostOf(url);
  if (isIP(host) && route.guard && !route.guard.allows(host, portOf(url)))
    throw route.guard.refusal(host, host);
  const own = prepared.get(route) ?? optionsFor(url, route);
  prepared.set(route, own);
  return (url.protocol === 'https:' ? https : http).request(url, { ...options, ...own }).end(body);
}
