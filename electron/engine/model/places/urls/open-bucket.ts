import { checksumInKey } from '../../../annex/checksums';
import { readExportedPaths } from '../../../annex/exports';
import { holdsTree, type SpecialRemote } from '../../../annex/remote-log';
import { readS3Versions } from '../../../annex/url-logs';
import { entryAt } from '../../../system/files';
import { annexNetwork } from '../../network/network';
import { loginFile, loginOf } from '../../siblings/kept-logins';
import type { PlaceOpener, PlaceRequest } from '../place';
import { bucketUrl, fitsInUrl, urlInBucket } from './s3-address';
import { publicSource, urlPlace } from './url-place';
import { isUsualDownload } from './usual';

const AMAZON = 's3.amazonaws.com';
/** Settings with which objects have other names or other bytes than the plain ones. */
const UNUSUAL = ['chunk', 'chunksize', 'mungekeys', 'annexobjects', 'restore'];
/** One content can lie under thousands of names, as an empty file does. */
const MOST_NAMES = 4;

type ObjectsOf = (key: string) => { name: string; version?: string }[];

/** Where anyone may read the bucket, if its settings say that anyone may. */
function publicUrlOf(special: SpecialRemote): string | undefined {
  const { publicurl, host = AMAZON, signature, public: isPublic } = special.settings;
  if (publicurl && publicurl !== 'no') return publicurl;
  if (signature === 'anonymous') return bucketUrl(loginOf(special)?.place ?? '', special.settings);
  return isPublic === 'yes' && host === AMAZON ? bucketUrl(`https://${AMAZON}`, special.settings) : undefined;
}

async function objectsIn({ dataset, keys }: PlaceRequest, special: SpecialRemote): Promise<ObjectsOf> {
  const { fileprefix = '', versioning, exporttree } = special.settings;
  if (!holdsTree(special)) return (key) => [{ name: fileprefix + key }];
  if (versioning === 'yes') {
    const versions = await readS3Versions(dataset, keys, special.configUuid);
    return (key) => versions.get(key) ?? [];
  }
  const paths = exporttree === 'yes' ? await readExportedPaths(dataset, special.uuid) : undefined;
  // Anyone may have replaced such a file, so only a checksum can vouch for it.
  return (key) =>
    ((checksumInKey(key) && paths?.get(key)) || []).map((path) => ({ name: fileprefix + path }));
}

/** An S3 remote that needs no login: by key, or an exported tree with or without versions. */
export const openPublicBucket: PlaceOpener = async (request) => {
  const { dataset, config, sibling } = request;
  const special = sibling?.special;
  if (special?.type !== 'S3' || !isUsualDownload(request)) return null;
  const { settings } = special;
  const isPlain =
    (settings.encryption ?? 'none') === 'none' && UNUSUAL.every((name) => (settings[name] ?? 'no') === 'no');
  const base = publicUrlOf(special);
  // With a login git-annex asks the bucket itself, which may show more than its public address does.
  const hasLogin = settings.s3creds || entryAt(loginFile(dataset, special.uuid));
  if (!isPlain || !base || hasLogin) return null;
  const network = annexNetwork(dataset, config, sibling?.name);
  const objectsOf = await objectsIn(request, special);
  return urlPlace((key) =>
    objectsOf(key)
      .filter(({ name }) => fitsInUrl(name))
      .slice(0, MOST_NAMES)
      .flatMap(({ name, version }) => publicSource(network, urlInBucket(base, name, version))),
  );
};
