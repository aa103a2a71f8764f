import { hasCode, LadingError } from '@shared/errors';
import { keySize } from '../../../annex/keys';
import { followRedirects, request, shown } from '../../../system/http';
import { parseUrl } from '../../../system/http-address';
import type { Network } from '../../../system/http-route';
import { type ContentPlace, LeftToAnnex } from '../place';
import { download, readRange, type Source, sizeAt } from './download';
import { fromFirstSource } from './first-source';

export const MOST_REQUESTS = 32;

/** A URL that needs no login, or has one in it. None for any but a plain http(s) address. */
export function publicSource(network: Network, address: string): Source[] {
  const url = /^https?:\/\//i.test(address) && parseUrl(address);
  if (!url) return [];
  const open: Source['open'] = async (headers) => {
    const ask = (next: URL): ReturnType<typeof request> =>
      next.protocol === 'ftp:'
        ? Promise.reject(new LeftToAnnex(`${url.host} redirects to FTP, which only git-annex reads.`))
        : request(network, next, headers);
    return (await followRedirects(url, ask)).response;
  };
  return [{ name: shown(url), open }];
}

/** Another size counts only if no source has the right one, or may have it. */
async function sizeOf(sources: Source[], key: string): Promise<number | null> {
  let other: number | null = null;
  const rightSize = async (source: Source): Promise<number> => {
    const size = await sizeAt(source);
    if (size === null || size === (keySize(key) ?? size)) return size ?? Number.NaN;
    other = size;
    throw new LadingError('gone', 'The address holds other content now.');
  };
  return fromFirstSource(sources, rightSize).catch((error) =>
    hasCode(error, 'gone') ? other : Promise.reject(error),
  );
}

/** A place where each key has its URLs, which are tried in turn. A key with none is not handled. */
export function urlPlace(sourcesOf: (key: string) => Source[]): ContentPlace {
  return {
    handles: (key) => sourcesOf(key).length > 0,
    serverOf: (key) => /^[^/]*\/\/[^/]*/.exec(sourcesOf(key)[0]?.name ?? '')?.[0] ?? '',
    mostAtOnce: MOST_REQUESTS,
    size: (key) => sizeOf(sourcesOf(key), key),
    get: (key, file, progress) =>
      fromFirstSource(sourcesOf(key), (source) => download(source, file, keySize(key), progress)),
    range: (key, start, length) =>
      fromFirstSource(sourcesOf(key), (source) => readRange(source, keySize(key), start, length)),
    close() {},
  };
}
