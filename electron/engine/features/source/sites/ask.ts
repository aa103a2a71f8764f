import type { IncomingMessage } from 'node:http';
import type { SiteAnswer } from '@shared/contract/source';
import { LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import * as z from 'zod';
import { userNetwork } from '../../../model/network/network';
import { bodyOf, followRedirects, request, shortText, shown } from '../../../system/http';
import { parseUrl } from '../../../system/http-address';
import { refusalOf } from '../../../system/http-status';

const LONGEST_ANSWER = 32e6;

/** The first `limit` datasets that have all of `words`. */
export type SiteSearch = (words: string[], limit: number) => Promise<Pick<SiteAnswer, 'hits' | 'total'>>;

/** The address of `path` on a site, whose base the environment `variable` may replace. */
export function siteUrl(variable: string, usual: string, path: string, query = {}): URL {
  const base = process.env[variable] || usual;
  const url = parseUrl(`${base.replace(/\/+$/, '')}/${path}`);
  if (!url || !/^https?:$/.test(url.protocol))
    throw new LadingError('bad-setting', `${variable} is not a web address: ${base}`);
  url.search = new URLSearchParams(query).toString();
  return url;
}

/** For a detail of a hit, which a site may leave out or give in another form without the hit being lost. */
export const optional = <T>(schema: z.ZodType<T>): z.ZodType<T | null> => schema.nullable().catch(null);

/** A list of names, without its gaps. */
export const names = z
  .array(optional(z.string()))
  .catch([])
  .transform((list) => list.filter((name): name is string => !!name));

async function readAnswer(response: IncomingMessage, url: URL): Promise<unknown> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of bodyOf(response, shown(url))) {
    length += chunk.length;
    if (length > LONGEST_ANSWER)
      throw new LadingError(
        'too-large',
        `${url.host} answered with more than ${formatBytes(LONGEST_ANSWER)}.`,
      );
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw new LadingError(
      'bad-format',
      `${url.host} answered with a page instead of data. Your network may want you to log in first.`,
    );
  }
}

/** Asks once, with a POST if there is a `body`. */
export async function askSite<T>(url: URL, schema: z.ZodType<T>, body?: object): Promise<T> {
  const network = userNetwork();
  const headers = { accept: 'application/json', ...(body && { 'content-type': 'application/json' }) };
  const { response } = await followRedirects(url, (next) =>
    request(network, next, headers, body ? 'POST' : 'GET', body && JSON.stringify(body)),
  );
  const status = response.statusCode ?? 0;
  if ([400, 404, 422].includes(status)) {
    const why = status === 404 ? `has no search at ${url.pathname}` : 'did not understand this search';
    throw new LadingError(status === 404 ? 'not-available' : 'bad-query', `${url.host} ${why} (${status}).`, {
      detail: (await shortText(response, shown(url))).slice(0, 2000),
    });
  }
  if (status !== 200) throw refusalOf(response, shown(url));
  const parsed = schema.safeParse(await readAnswer(response, url));
  if (parsed.success) return parsed.data;
  throw new LadingError('bad-format', `${url.host} answered in a form that this Lading does not know.`, {
    detail: z.prettifyError(parsed.error).slice(0, 2000),
  });
}
