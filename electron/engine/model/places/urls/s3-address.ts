import { percentDecoded } from '@shared/address';
import { LadingError } from '@shared/errors';
import { percentEncoded, urlBelow } from '../../../system/http-address';

export const FIRST_REGION = 'us-east-1';

export interface S3Object {
  bucket: string;
  name: string;
  version?: string;
}

/** A URL cannot carry the parts `.` and `..` as they are: the request would name another object. */
export const fitsInUrl = (name: string): boolean => !/(^|\/)\.\.?(\/|$)|\p{Cs}/u.test(name);

/** `s3://bucket/name?versionId=…` */
export function parseS3Address(address: string): S3Object {
  const [, bucket, name, version] =
    /^s3:\/\/([A-Za-z0-9][\w.-]*)\/([^?]+)(?:\?versionId=([^&]+))?$/.exec(address) ?? [];
  if (!bucket || !name || !fitsInUrl(percentDecoded(name)))
    throw new LadingError('bad-source', `${address} is not of the form s3://bucket/name?versionId=….`);
  return { bucket, name: percentDecoded(name), version: version && percentDecoded(version) };
}

/** An object below its bucket's address. */
export function urlInBucket(bucketUrl: string, name: string, version?: string): string {
  return `${urlBelow(bucketUrl, name)}${version ? `?versionId=${percentEncoded(version)}` : ''}`;
}

/** The bucket goes in the path: every server takes that, and a bucket's name can then never choose the host. */
export function objectUrl(endpoint: string, { bucket, name, version }: S3Object): URL {
  return new URL(urlInBucket(urlBelow(endpoint, bucket), name, version));
}

/** The region of one of git-annex's S3 remotes, by its settings. */
export function regionOf({ region, datacenter = 'US' }: Record<string, string>): string {
  return region ?? { US: FIRST_REGION, EU: 'eu-west-1' }[datacenter] ?? datacenter;
}

/** The address of the bucket of one of git-annex's S3 remotes, on the server with this origin. */
export function bucketUrl(server: string, settings: Record<string, string>): string {
  const { bucket = '', requeststyle } = settings;
  const regional = server.replace(/\/\/s3\.amazonaws\.com$/, `//s3.${regionOf(settings)}.amazonaws.com`);
  // No certificate covers a name with more dots, and other characters could choose the host.
  const inHost = server.startsWith('https:') ? /^[a-z\d-]+$/i : /^[a-z\d][a-z\d.-]*$/i;
  return requeststyle === 'path' || !inHost.test(bucket)
    ? urlBelow(regional, bucket)
    : regional.replace('//', `//${bucket}.`);
}
