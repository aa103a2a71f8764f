import { readChunkKeys } from '../../annex/chunks';
import { escapeKey, hashDirLower, keySize } from '../../annex/keys';
import { isOpaque } from '../../annex/remote-log';
import { readConfig } from '../../git/config';
import type { Copy } from '../../model/copies/copy';
import type { Dataset } from '../../model/dataset';
import { annexNetwork } from '../../model/network/network';
import { bucketUrl, regionOf, urlInBucket } from '../../model/places/urls/s3-address';
import { loginFile, loginOf } from '../../model/siblings/kept-logins';
import type { Holder, Sibling } from '../../model/siblings/siblings';
import { inParallel } from '../../runtime/parallel';
import { task, throwIfCancelled } from '../../runtime/task';
import { readTextIfPresent } from '../../system/files';
import { basicAuthorization, discard, type RequestHeaders, request } from '../../system/http';
import { urlBelow } from '../../system/http-address';
import type { Network } from '../../system/http-route';

// git-annex asks an S3 or WebDAV server only whether a file is there, and would take a stump of it for a copy.

const REQUESTS_AT_ONCE = 8;

type Head = (key: string) => Promise<[url: URL, headers: RequestHeaders]>;

function inWebdav(base: string, [user, password]: string[]): Head {
  return async (key) => [
    new URL(urlBelow(base, `${hashDirLower(key)}/${escapeKey(key)}/${escapeKey(key)}`)),
    { authorization: basicAuthorization(user, password) },
  ];
}

function inBucket(server: string, settings: Record<string, string>, [key_id, secret_id]: string[]): Head {
  return async (key) => {
    const { s3Signature } = await import('../../system/s3-signature');
    const url = new URL(urlInBucket(bucketUrl(server, settings), (settings.fileprefix ?? '') + key));
    return [url, await s3Signature(url, regionOf(settings), { key_id, secret_id }, 'HEAD')];
  };
}

/** Only with the login that git-annex keeps for this remote, and only where names and sizes are those of the keys. */
async function headFor(dataset: Dataset, { special }: Sibling): Promise<Head | undefined> {
  const login = special && loginOf(special);
  if (!login || isOpaque(special)) return undefined;
  const { url = '' } = special.settings;
  const secrets = (await readTextIfPresent(loginFile(dataset, special.uuid)))?.split(/\r?\n/);
  return (
    secrets &&
    (login.kind === 's3' ? inBucket(login.place, special.settings, secrets) : inWebdav(url, secrets))
  );
}

/** `NaN` for any answer but a size. No redirect is followed, so the login goes to its own server alone. */
async function sizeBy(network: Network, head: Head, key: string): Promise<number> {
  const response = await request(network, ...(await head(key)), 'HEAD');
  discard(response);
  const { 'content-length': length, 'content-encoding': encoding } = response.headers;
  return response.statusCode === 200 && !encoding ? Number(length) : Number.NaN;
}

/** The copies of which an S3 or WebDAV server gives the size. All others are left to git-annex. */
export async function checkSizesOnServer(
  dataset: Dataset,
  holder: Holder,
  sibling: Sibling,
  wanted: string[],
): Promise<Map<string, Copy>> {
  const copies = new Map<string, Copy>();
  const keys = wanted.filter((key) => keySize(key) !== null);
  const head = keys[0] && (await headFor(dataset, sibling));
  if (!head) return copies;
  const network = annexNetwork(dataset, await readConfig(dataset), sibling.name);
  const at = Date.now();
  const chunks = await readChunkKeys(dataset, holder.uuid, keys);
  task().expect({ items: keys.length });
  const judge = async (key: string): Promise<void> => {
    let size = 0;
    for (const part of chunks.get(key)?.[0] ?? [key]) size += await sizeBy(network, head, part);
    if (size === keySize(key)) copies.set(key, { state: 'whole', by: 'size', at, holder });
    // Some servers give 0 for a length that they do not know.
    else if (size > 0) copies.set(key, { state: 'damaged', at, holder });
    task().advance({ items: 1 });
  };
  await inParallel(keys, judge, REQUESTS_AT_ONCE).catch(throwIfCancelled);
  return copies;
}
