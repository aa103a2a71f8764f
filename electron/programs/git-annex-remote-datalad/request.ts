import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { LadingError } from '@shared/errors';
import { responseTo } from '../../engine/system/http';
import { proxyAgentFor } from '../../engine/system/http-agents';

const SHORT_TEXT_LIMIT = 1024 * 1024;
const SILENCE_LIMIT_MS = 60_000;
const agents = {
  'http:': new http.Agent({ keepAlive: true }),
  'https:': new https.Agent({ keepAlive: true }),
};

export type RequestHeaders = Record<string, string>;

/** Without the login and the query, which may hold a token. */
export function shown(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname}`;
}

function explain(url: URL, error: NodeJS.ErrnoException): LadingError {
  const code = error.code ?? '';
  if (/ENOTFOUND|EAI_AGAIN/.test(code))
    return new LadingError('unreachable', `The server ${url.hostname} was not found. Check your connection.`);
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code))
    return new LadingError('bad-certificate', `The certificate of ${url.hostname} is not trusted (${code}).`);
  if (/ECONNRESET|EPIPE/.test(code))
    return new LadingError('connection-lost', `The connection to ${url.host} was lost.`);
  return new LadingError(
    'unreachable',
    `The server ${url.host} cannot be reached (${code || error.message}).`,
  );
}

/** One GET, with no redirect followed. The caller reads or discards the response. */
export function request(url: URL, headers: RequestHeaders): Promise<IncomingMessage> {
  const secure = url.protocol === 'https:';
  const options = {
    agent: proxyAgentFor(url) ?? agents[secure ? 'https:' : 'http:'],
    headers: { 'user-agent': 'Lading', 'accept-encoding': 'identity', ...headers },
    timeout: SILENCE_LIMIT_MS,
  };
  return responseTo(() => {
    const sent = (secure ? https : http).get(url, options);
    return sent.on('timeout', () => sent.destroy(new Error('no answer for a minute')));
  }).catch((error) => {
    throw explain(url, error);
  });
}

/** Leaves a response unread. A short one is drained, which keeps its connection for the next request. */
export function discard(response: IncomingMessage): void {
  response.on('error', () => {});
  if (Number(response.headers['content-length']) <= 65536) response.resume();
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

export function unsupportedLogin(type: string, place: string): LadingError {
  return new LadingError(
    'unsupported-login',
    `${place} needs a login of the type ${type}, which Lading does not support.`,
  );
}
