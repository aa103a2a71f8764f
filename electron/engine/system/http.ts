import type { ClientRequest, IncomingMessage } from 'node:http';
import { hasCode, LadingError } from '@shared/errors';
import { orCancel, task, throwIfCancelled } from '../runtime/task';
import { parseUrl } from './http-address';
import { type Network, noteAnswer, type Route } from './http-route';

// The one HTTP client. It is not `fetch`, which ignores proxies and unpacks a `.gz` file that is labelled gzip-encoded.

const CONNECT_LIMIT_MS = 20_000;
const SILENCE_LIMIT_MS = 60_000;
const MOST_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const SHORT_TEXT_LIMIT = 1024 * 1024;
const DRAINED_BYTES = 65_536;

const UNKNOWN_AUTHORITY =
  "neither this system nor git knows who issued it. If that is your institution, name its certificate file in git's setting http.sslCAInfo";
const CERTIFICATE_FAULTS: Record<string, string> = {
  CERT_HAS_EXPIRED: "it has expired, or this computer's clock is wrong",
  CERT_NOT_YET_VALID: "it is not valid yet, or this computer's clock is wrong",
  CERT_REVOKED: 'it has been revoked',
  ERR_TLS_CERT_ALTNAME_INVALID: 'it was issued for another name',
};

let agents: Promise<typeof import('./http-agents')> | undefined;

export type RequestHeaders = Record<string, string>;

/** Without the login and the query, which may hold a token. */
export function shown(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname}`;
}

/** Whether a connection broke off, before a response or in the middle of one. */
export function isConnectionLoss(error: unknown): boolean {
  return hasCode(error, 'ECONNRESET', 'ECONNABORTED', 'EPIPE', 'ETIMEDOUT', 'ERR_STREAM_PREMATURE_CLOSE');
}

function explain(url: URL, { proxy }: Route, error: NodeJS.ErrnoException): LadingError {
  if (error instanceof LadingError) return error;
  const code = error.code ?? '';
  const peer = proxy ? `proxy ${proxy.host}` : `server ${url.host}`;
  if (/ENOTFOUND|EAI_AGAIN/.test(code))
    return new LadingError('unreachable', `The ${peer} was not found. Check your connection.`);
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY|INVALID_CA/.test(code)) {
    const why = CERTIFICATE_FAULTS[code] ?? UNKNOWN_AUTHORITY;
    return new LadingError('bad-certificate', `The certificate of ${url.hostname} is not trusted: ${why}.`, {
      detail: `${code}: ${error.message}`,
    });
  }
  const wasConnecting = error.syscall === 'connect' || error instanceof AggregateError;
  if (isConnectionLoss(error) && !wasConnecting)
    return new LadingError('connection-lost', `The connection to ${url.host} was lost.`);
  return new LadingError('unreachable', `The ${peer} cannot be reached (${code || error.message}).`);
}

function proxyRefusal(url: URL, { proxy }: Route, status: number): LadingError {
  const who = `The proxy ${proxy?.host}`;
  if (status >= 500) return new LadingError('unreachable', `${who} cannot reach ${url.host} (${status}).`);
  const why =
    status === 407
      ? 'needs a login. Give it in the address of the proxy, as in http://user:password@proxy:3128.'
      : `does not let you through to ${url.host} (${status}).`;
  return new LadingError('proxy-failed', `${who} ${why}`);
}

/**
 * The response to a request that only reads. A connection that was kept for reuse may have been lost while idle,
 * which shows only when it is used: the request is then sent again. Each such try uses up one kept connection.
 */
function responseTo(url: URL, route: Route, send: () => ClientRequest): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const sent = send();
    let answered = false;
    const end = (error: LadingError): void => {
      reject(error);
      sent.destroy(error);
    };
    const unanswered = (): void => end(explain(url, route, new Error('no answer')));
    const connecting = setTimeout(unanswered, CONNECT_LIMIT_MS).unref();
    const connected = (): void => clearTimeout(connecting);
    sent.on('socket', (socket) => (socket.connecting ? socket.once('connect', connected) : connected()));
    sent.on('timeout', () => end(new LadingError('connection-lost', `${url.host} was silent for a minute.`)));
    // A proxy's refusal would otherwise pass for the answer of the server.
    sent.on('proxyConnect', ({ statusCode }: { statusCode: number }) => {
      if (statusCode !== 200) reject(proxyRefusal(url, route, statusCode));
    });
    sent.on('response', (response) => {
      answered = true;
      if (!route.proxy || response.statusCode !== 407) return resolve(response);
      discard(response);
      reject(proxyRefusal(url, route, 407));
    });
    sent.on('error', (error) => {
      connected();
      if (!answered && sent.reusedSocket && isConnectionLoss(error)) resolve(responseTo(url, route, send));
      else reject(error);
    });
  });
}

/** Whether a route has failed without ever having led anywhere. Each try at a firewall takes long. */
const deadEnds = new WeakMap<Route, boolean>();

/**
 * One request, with no redirect followed. It ends with the task. The caller reads or discards the response.
 * It may be sent twice, so a POST must only ask, as a GraphQL query does.
 */
export async function request(
  network: Network,
  url: URL,
  headers: RequestHeaders = {},
  method: 'GET' | 'HEAD' | 'POST' = 'GET',
  body?: string,
): Promise<IncomingMessage> {
  if (!/^https?:$/.test(url.protocol))
    throw new LadingError('bad-source', `Lading cannot download from ${url.protocol} addresses.`);
  const route = await network.routeTo(url);
  if (deadEnds.get(route)) throw route.withoutProxy;
  // Most calls need no network, and loading these would slow each.
  agents ??= import('./http-agents');
  const { send } = await agents;
  const options = {
    method,
    headers: { 'user-agent': 'Lading', 'accept-encoding': 'identity', ...headers },
    timeout: SILENCE_LIMIT_MS,
    signal: task().signal,
  };
  try {
    const response = await orCancel(responseTo(url, route, () => send(url, route, options, body)));
    deadEnds.set(route, false);
    noteAnswer(url);
    return response;
  } catch (caught) {
    throwIfCancelled();
    const error = explain(url, route, caught as Error);
    if (!route.withoutProxy || error.code !== 'unreachable' || deadEnds.get(route) === false) throw error;
    deadEnds.set(route, true);
    throw route.withoutProxy;
  }
}

/** The pieces of a response's body. A break is `connection-lost`. */
export async function* bodyOf(response: IncomingMessage, name: string): AsyncGenerator<Buffer> {
  try {
    yield* response;
  } catch (error) {
    throwIfCancelled();
    const server = parseUrl(name)?.host ?? name;
    throw new LadingError('connection-lost', `The connection to ${server} was lost.`, {
      detail: `${(error as Error).message} while getting ${name}`,
    });
  }
}

/** Calls `ask` for a URL and for each one that it redirects to, so that a login can go to its own server alone. */
export async function followRedirects(
  first: URL,
  ask: (url: URL) => Promise<IncomingMessage>,
): Promise<{ response: IncomingMessage; url: URL }> {
  let url = first;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const response = await ask(url);
    const { location } = response.headers;
    if (!location || !REDIRECTS.includes(response.statusCode ?? 0)) return { response, url };
    discard(response);
    // Node gives each byte of a header as one character.
    const escaped = location.replace(
      /[\x80-\xff]/g,
      (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`,
    );
    const next = parseUrl(escaped, url);
    if (!next)
      throw new LadingError('not-available', `${shown(url)} redirects to something that is no address.`);
    url = next;
  }
  throw new LadingError('not-available', `${shown(first)} redirects in a circle.`);
}

/** Leaves a response unread. A short one is drained, which keeps its connection for the next request. */
export function discard(response: IncomingMessage): void {
  response.on('error', () => {});
  if (response.complete || Number(response.headers['content-length']) <= DRAINED_BYTES) response.resume();
  else response.destroy();
}

/** The start of a response that should be short: an error, or a few facts. */
export async function shortText(response: IncomingMessage, name = 'the server'): Promise<string> {
  let text = '';
  for await (const chunk of bodyOf(response.setEncoding('utf8'), name)) {
    text += chunk;
    if (text.length > SHORT_TEXT_LIMIT) break;
  }
  return text;
}

export function basicAuthorization(user = '', password = ''): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
}
