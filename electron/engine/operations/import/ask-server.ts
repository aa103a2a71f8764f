import { LadingError } from '@shared/errors';
import { lastName } from '@shared/paths';
import { inParallel } from '../../runtime/parallel';
import { task, throwIfCancelled } from '../../runtime/task';
import { urlField } from './fields';

const PATIENCE_MS = 30_000;
const ASKED_AT_ONCE = 8;

async function head(url: string): Promise<Response> {
  const { signal } = task();
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, PATIENCE_MS);
  signal.addEventListener('abort', abort);
  try {
    const response = await fetch(url, { method: 'HEAD', signal: request.signal }).catch(() => null);
    throwIfCancelled();
    if (!response) throw new LadingError('unreachable', `The server of ${url} cannot be reached.`);
    if (!response.ok)
      throw new LadingError('download-failed', `The server answered ${response.status} for ${url}.`);
    return response;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
  }
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The name in a `Content-Disposition` header. Only its last part: a server must not choose the folder. */
export function offeredName(header: string): string | undefined {
  const encoded = /filename\*=utf-8'[^']*'([^;\s]+)/i.exec(header)?.[1];
  const [, quoted, bare] = /filename=(?:"([^"]+)"|([^;\s"]+))/i.exec(header) ?? [];
  const name = encoded ? decoded(encoded) : (quoted ?? bare);
  return name && lastName(name);
}

async function servedName(url: string): Promise<string> {
  const response = await head(url);
  return (
    offeredName(response.headers.get('content-disposition') ?? '') ??
    lastName(decoded(urlField('_url_basename', response.url)))
  );
}

/** The file name that each URL's server gives. */
export async function servedNames(urls: string[]): Promise<Map<string, string>> {
  task().phase('Asking for file names');
  const named = async (url: string): Promise<[string, string]> => [url, await servedName(url)];
  return new Map(await inParallel(new Set(urls), named, ASKED_AT_ONCE));
}

/** The URL of the object's current version. It is unchanged if it names one, or if its bucket keeps none. */
export async function versionedUrl(url: string): Promise<string> {
  if (/[?&]versionId=/.test(url)) return url;
  if (url.startsWith('s3:'))
    throw new LadingError(
      'no-version',
      `The version of ${url} cannot be looked up. Add ?versionId= from a column, or use its https address.`,
    );
  const version = /^https?:/i.test(url) && (await head(url)).headers.get('x-amz-version-id');
  if (!version || version === 'null') return url;
  const plain = url.replace(/#.*/, '');
  return `${plain}${plain.includes('?') ? '&' : '?'}versionId=${encodeURIComponent(version)}`;
}
