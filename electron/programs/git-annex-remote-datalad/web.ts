import type { IncomingMessage } from 'node:http';
import { LadingError } from '@shared/errors';
import type { Secret, WantedLogin } from '../../engine/system/engine-link';
import { credentialFor } from './credential';
import type { Provider } from './provider-file';
import { providerFor } from './providers';
import { discard, type RequestHeaders, request, shown, unsupportedLogin } from './request';

const REDIRECT_LIMIT = 10;

type Scheme = 'Basic' | 'Bearer' | 'Token';

const SCHEMES = new Map<string, Scheme>([
  ['http_basic_auth', 'Basic'],
  ['http_auth', 'Basic'],
  ['bearer_token', 'Bearer'],
  ['http_token', 'Token'],
]);

/** Servers that asked for a login though no provider names them. */
const challenged = new Map<string, Scheme>();

function authorization(scheme: Scheme, { user, password, token }: Secret): string {
  return `${scheme} ${scheme === 'Basic' ? Buffer.from(`${user}:${password}`).toString('base64') : token}`;
}

async function requestWithLogin(
  url: URL,
  headers: RequestHeaders,
  scheme: Scheme,
  provider?: Provider,
): Promise<IncomingMessage> {
  const wanted: WantedLogin = {
    kind: scheme === 'Basic' ? 'password' : 'token',
    place: url.origin,
    name: provider?.credential,
    signUp: provider?.signUp,
    askedBy: provider?.datasetFile,
  };
  const credential = credentialFor(wanted);
  for (;;) {
    const login = await credential.current();
    const response = await request(url, { ...headers, authorization: authorization(scheme, login.secret) });
    const status = response.statusCode ?? 0;
    // To a login that has worked before, 403 speaks of this one file.
    if (status !== 401 && !(status === 403 && login.untried)) {
      if (status < 400) await credential.accept(login);
      return response;
    }
    discard(response);
    credential.refuse(login);
  }
}

async function requestOnce(
  url: URL,
  headers: RequestHeaders,
  providers: Provider[],
): Promise<IncomingMessage> {
  const provider = providerFor(providers, shown(url) + url.search);
  if (provider && provider.type !== 'none') {
    const scheme = SCHEMES.get(provider.type);
    if (!scheme) throw unsupportedLogin(provider.type, url.origin);
    return requestWithLogin(url, headers, scheme, provider);
  }
  const known = challenged.get(url.origin);
  if (known) return requestWithLogin(url, headers, known);
  const response = await request(url, headers);
  if (response.statusCode !== 401) return response;
  discard(response);
  const challenge = response.headers['www-authenticate'] ?? 'Basic';
  const scheme = (['Basic', 'Bearer', 'Token'] as const).find((name) =>
    new RegExp(`(^|, *)${name}\\b(?!=)`, 'i').test(challenge),
  );
  if (!scheme) throw unsupportedLogin(challenge.split(' ')[0] ?? '', url.origin);
  challenged.set(url.origin, scheme);
  return requestWithLogin(url, headers, scheme);
}

/** GETs an http(s) URL, asking for a login where one is needed. Each redirect gets only the login of its own server. */
export async function openWeb(
  address: string,
  headers: RequestHeaders,
  providers: Provider[] = [],
): Promise<IncomingMessage> {
  let url = new URL(address);
  for (let redirects = 0; redirects <= REDIRECT_LIMIT; redirects++) {
    if (!/^https?:$/.test(url.protocol))
      throw new LadingError('bad-source', `Lading cannot download from ${url.protocol} addresses.`);
    const response = await requestOnce(url, headers, providers);
    const { location } = response.headers;
    if (!location || ![301, 302, 303, 307, 308].includes(response.statusCode ?? 0)) return response;
    discard(response);
    url = new URL(location, url);
  }
  throw new LadingError('not-available', `${shown(new URL(address))} redirects in a circle.`);
}
