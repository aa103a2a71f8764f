import type { IncomingMessage } from 'node:http';
import { LadingError } from '@shared/errors';
import { ServerBusy } from '../runtime/retry';
import { discard } from './http';

/** 501 and 505 say that the server will never take such a request. */
const isPassingStatus = (status: number): boolean =>
  status === 408 || status === 429 || (status >= 500 && status !== 501 && status !== 505);

/**
 * The wait that `Retry-After` asks for, in seconds or as a date. A date is set against the server's own clock where it
 * tells that. Any other text is no wish at all.
 */
export function waitAskedBy(headers: { 'retry-after'?: string; date?: string }): number | undefined {
  const asked = headers['retry-after']?.trim() ?? '';
  if (/^\d{1,12}$/.test(asked)) return Number(asked) * 1000;
  const timeOf = (text = ''): number =>
    /^[A-Z][a-z]{2,8},? [\w :-]{15,30}$/.test(text)
      ? Date.parse(text.replace(/( GMT)?$/, ' GMT'))
      : Number.NaN;
  const wait = timeOf(asked) - (timeOf(headers.date) || Date.now());
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

/**
 * The error for a response that is not the content, which is discarded. `name` is the address, safe to show.
 * The message names only the server, so that all files that fail for one reason have one message.
 */
export function refusalOf(response: IncomingMessage, name: string): LadingError {
  const { statusCode: status = 0, headers } = response;
  discard(response);
  const server = /^\w+:\/\/([^/]+)/.exec(name)?.[1] ?? name;
  const more = { detail: `${status} ${response.statusMessage ?? ''} for ${name}` };
  if (status === 404 || status === 410)
    return new LadingError('gone', `The file is no longer there: ${server} answered ${status}.`, more);
  if (status === 401) return new LadingError('login-needed', `${server} needs a login (401).`, more);
  if (status === 403) return new LadingError('access-denied', `${server} denies you access (403).`, more);
  if (!isPassingStatus(status))
    return new LadingError('not-available', `${server} answered with the unexpected status ${status}.`, more);
  const why =
    {
      408: 'gave up waiting for the request',
      429: 'asks for fewer requests',
      503: 'is busy or down for maintenance',
    }[status] ?? 'has a fault of its own';
  return new ServerBusy(`${server} ${why} (${status}).`, waitAskedBy(headers));
}
