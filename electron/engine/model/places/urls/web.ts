import type { IncomingMessage } from 'node:http';
import type { Secret, WantedLogin } from '../../../system/engine-link';
import {
  basicAuthorization,
  discard,
  followRedirects,
  type RequestHeaders,
  request,
  shown,
} from '../../../system/http';
import { credentialFor, unsupportedLogin } from './credential';
import type { Provider } from './provider-file';
import { providerFor } from './providers';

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
  return scheme === 'Basic' ? basicAuthorization(user, password) : `${scheme} ${token}`;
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
  return (await followRedirects(new URL(address), (url) => requestOnce(url, headers, providers))).response;
}
