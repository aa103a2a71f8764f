import { percentDecoded } from '@shared/address';
import { LadingError } from '@shared/errors';

export interface S3Object {
  bucket: string;
  name: string;
  version?: string;
}

/** `s3://bucket/name?versionId=…` */
export function parseS3Address(address: string): S3Object {
  const [, bucket, name, version] =
    /^s3:\/\/([A-Za-z0-9][\w.-]*)\/([^?]+)(?:\?versionId=([^&]+))?$/.exec(address) ?? [];
  // A URL cannot carry these parts as they are: the request would name another object.
  if (!bucket || !name || /(^|\/)\.\.?(\/|$)/.test(percentDecoded(name)))
    throw new LadingError('bad-source', `${address} is not of the form s3://bucket/name?versionId=….`);
  return { bucket, name: percentDecoded(name), version: version && percentDecoded(version) };
}

function encoded(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** The bucket goes in the path: every server takes that, and a bucket's name can then never choose the host. */
export function objectUrl(endpoint: string, { bucket, name, version }: S3Object): URL {
  const path = name.split('/').map(encoded).join('/');
  return new URL(
    `${endpoint.replace(/\/+$/, '')}/${bucket}/${path}${version ? `?versionId=${encoded(version)}` : ''}`,
  );
}
