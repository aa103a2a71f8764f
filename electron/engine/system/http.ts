import type { ClientRequest, IncomingMessage } from 'node:http';
import { hasCode, LadingError } from '@shared/errors';
import { task, throwIfCancelled } from '../runtime/task';

// The one HTTP client. It is not `fetch`, which ignores proxies and unpacks a `.gz` file that is labelled gzip-encoded.

const SILENCE_LIMIT_MS = 120_000;
const MOST_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const SHORT_TEXT_LIMIT = 1024 * 1024;
const DRAINED_BYTES = 65_536;

export type RequestHeaders = Record<string, string>;

/** Without the login and the query, which may hold a token. */
export function shown(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname}`;
}

/** Whether a connection broke off, before a response or in the middle of one. */
export function isConnectionLoss(error: unknown): boolean {
  return hasCode(error, 'ECONNRESET', 'EPIPE', 'ERR_STREAM_PREMATURE_CLOSE');
}

function explain(url: URL, error: NodeJS.ErrnoException): LadingError {
  const code = error.code ?? '';
  if (/ENOTFOUND|EAI_AGAIN/.test(code))
    return new LadingError('unreachable', `The server ${url.hostname} was not found. Check your connection.`);
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code))
    return new LadingError('bad-certificate', `The certificate of ${url.hostname} is not trusted (${code}).`);
  if (isConnectionLoss(error))
    return new LadingError('connection-lost', `The connection to ${url.host} was lost.`);
  return new LadingError(
    'unreachable',
    `The server ${url.host} cannot be reached (${code || error.message}).`,
  );
}

/**
 * The response to a request that only reads. A connection that was kept for reuse may have been lost while idle,
 * which shows only when it is used: the request is then sent again. Each such try uses up one kept connection.
 */
function responseTo(send: () => ClientRequest): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    let answered = false;
    const sent = send().on('response', (response) => {
      answered = true;
      resolve(response);
    });
    sent.on('error', (error) => {
      if (!answered && sent.reusedSocket && isConnectionLoss(error)) resolve(responseTo(send));
      else reject(error);
    });
  });
}

/** One request, with no redirect followed. It ends with the task. The caller reads or discards the response. */
export async function request(
  url: URL,
  headers: RequestHeaders = {},
  method: 'GET' | 'HEAD' = 'GET',
): Promise<IncomingMessage> {
  if (!/^https?:$/.test(url.protocol))
    throw new LadingError('bad-source', `Lading cannot download from ${url.protocol} addresses.`);
  // Most calls need no network, and loading these would slow each.
  const { send } = await import('./http-agents');
  const options = {
    method,
    headers: { 'user-agent': 'Lading', 'accept-encoding': 'identity', ...headers },
    timeout: SILENCE_LIMIT_MS,
    signal: task().signal,
  };
  return responseTo(() => {
    const sent = send(url, options);
    return sent.on('timeout', () => sent.destroy(new Error('no answer for two minutes')));
  }).catch((error) => {
    throwIfCancelled();
    throw explain(url, error);
  });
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
    url = new URL(location, url);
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
export async function shortText(response: IncomingMessage): Promise<string> {
  let text = '';
  for await (const chunk of response.setEncoding('utf8')) {
    text += chunk;
    if (text.length > SHORT_TEXT_LIMIT) break;
  }
  return text;
}

export function basicAuthorization(user = '', password = ''): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
}
