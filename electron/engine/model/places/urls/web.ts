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
import { unsupportedLogin } from './credential';
import type { Provider } from './provider-file';
import { providerFor } from './providers';
import type { Scheme, UrlSession } from './session';

const SCHEMES = new Map<string, Scheme>([
  ['http_basic_auth', 'Basic'],
  ['http_auth', 'Basic'],
  ['bearer_token', 'Bearer'],
  ['http_token', 'Token'],
]);

function authorization(scheme: Scheme, { user, password, token }: Secret): string {
  return scheme === 'Basic' ? basicAuthorization(user, password) : `${scheme} ${token}`;
}

async function requestWithLogin(
  session: UrlSession,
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
  const credential = session.credentialFor(wanted);
  for (;;) {
    const login = await credential.current();
    const response = await request(session.network, url, {
      ...headers,
      authorization: authorization(scheme, login.secret),
    });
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

async function requestOnce(session: UrlSession, url: URL, headers: RequestHeaders): Promise<IncomingMessage> {
  const { providers, challenged } = session;
  const provider = providerFor(providers, shown(url) + url.search);
  if (provider && provider.type !== 'none') {
    const scheme = SCHEMES.get(provider.type);
    if (!scheme) throw unsupportedLogin(provider.type, url.origin);
    return requestWithLogin(session, url, headers, scheme, provider);
  }
  const known = challenged.get(url.origin);
  if (known) return requestWithLogin(session, url, headers, known);
  const response = await request(session.network, url, headers);
  if (response.statusCode !== 401) return response;
  discard(response);
  const challenge = response.headers['www-authenticate'] ?? 'Basic';
  const scheme = (['Basic', 'Bearer', 'Token'] as const).find((name) =>
    new RegExp(`(^|, *)${name}\\b(?!=)`, 'i').test(challenge),
  );
  if (!scheme) throw unsupportedLogin(challenge.split(' ')[0] ?? '', url.origin);
  challenged.set(url.origin, scheme);
  return requestWithLogin(session, url, headers, scheme);
}

/** GETs an http(s) URL, asking for a login where one is needed. Each redirect gets only the login of its own server. */
export async function openWeb(
  session: UrlSession,
  address: string,
  headers: RequestHeaders,
): Promise<IncomingMessage> {
  return (await followRedirects(new URL(address), (url) => requestOnce(session, url, headers))).response;
}
