import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export type Admission =
  { status: 200; route: string; query: URLSearchParams } | { status: 401 | 403; reason: string };

function isToken(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/**
 * Checks Host, Origin and token. The token is in the query of the first page and in the path of all that it
 * loads. A cookie would be sent to every other server on the same host, whatever its port.
 */
export function admit({ headers, url = '/' }: IncomingMessage, token: string): Admission {
  // Any port: an SSH tunnel may use another one on the user's side.
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/.test(headers.host ?? '')) {
    return { status: 403, reason: 'Lading answers only to localhost.' };
  }
  if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`) {
    return { status: 403, reason: 'Lading does not answer other sites.' };
  }
  const [path = '', search] = url.split(/\?(.*)/s);
  const query = new URLSearchParams(search);
  const [, inPath, route = ''] = /^\/t\/([^/]*)\/(.*)$/.exec(path) ?? [];
  if (!isToken(inPath ?? query.get('token') ?? '', token)) {
    return { status: 401, reason: 'Open the whole URL that `lading serve` printed, with its token.' };
  }
  return { status: 200, route: inPath === undefined ? path.slice(1) : route, query };
}
