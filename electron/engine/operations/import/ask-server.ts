import type { IncomingHttpHeaders } from 'node:http';
import { percentDecoded } from '@shared/address';
import { LadingError } from '@shared/errors';
import { lastName } from '@shared/paths';
import { userNetwork } from '../../model/network/network';
import { inParallel } from '../../runtime/parallel';
import { isPassing, retrying } from '../../runtime/retry';
import { task } from '../../runtime/task';
import { followRedirects, request, shown } from '../../system/http';
import type { Network } from '../../system/http-route';
import { refusalOf } from '../../system/http-status';
import { urlField } from './fields';

const ASKED_AT_ONCE = 8;

function parsed(address: string): URL {
  try {
    return new URL(address);
  } catch {
    throw new LadingError('unreachable', `The server of ${address} cannot be reached.`);
  }
}

/** The headers of a URL, and where its redirects end. */
function head(network: Network, address: string): Promise<{ headers: IncomingHttpHeaders; url: URL }> {
  return retrying(async () => {
    const first = parsed(address);
    const { response, url } = await followRedirects(first, (next) => request(network, next, {}, 'HEAD'));
    const { statusCode = 0, headers } = response.resume();
    if (statusCode < 300) return { headers, url };
    const refusal = refusalOf(response, shown(url));
    if (isPassing(refusal)) throw refusal;
    throw new LadingError('download-failed', `${shown(first)} cannot be downloaded. ${refusal.message}`);
  });
}

/** The name in a `Content-Disposition` header. Only its last part: a server must not choose the folder. */
export function offeredName(header: string): string | undefined {
  const encoded = /filename\*=utf-8'[^']*'([^;\s]+)/i.exec(header)?.[1];
  const [, quoted, bare] = /filename=(?:"([^"]+)"|([^;\s"]+))/i.exec(header) ?? [];
  const name = encoded ? percentDecoded(encoded) : (quoted ?? bare);
  return name && lastName(name);
}

async function servedName(network: Network, url: string): Promise<string> {
  const response = await head(network, url);
  return (
    offeredName(response.headers['content-disposition'] ?? '') ??
    lastName(percentDecoded(urlField('_url_basename', response.url.href)))
  );
}

/** The file name that each URL's server gives. */
export async function servedNames(urls: string[]): Promise<Map<string, string>> {
  task().phase('Asking for file names');
  const network = userNetwork();
  const named = async (url: string): Promise<[string, string]> => [url, await servedName(network, url)];
  return new Map(await inParallel(new Set(urls), named, ASKED_AT_ONCE));
}

/** The URL of the object's current version. It is unchanged if it names one, or if its bucket keeps none. */
export async function versionedUrl(network: Network, url: string): Promise<string> {
  if (/[?&]versionId=/.test(url)) return url;
  if (url.startsWith('s3:'))
    throw new LadingError(
      'no-version',
      `The version of ${url} cannot be looked up. Add ?versionId= from a column, or use its https address.`,
    );
  const version = /^https?:/i.test(url) && (await head(network, url)).headers['x-amz-version-id'];
  if (typeof version !== 'string' || !version || version === 'null') return url;
  const plain = url.replace(/#.*/, '');
  return `${plain}${plain.includes('?') ? '&' : '?'}versionId=${encodeURIComponent(version)}`;
}
