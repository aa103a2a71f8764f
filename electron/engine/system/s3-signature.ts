import { webcrypto } from 'node:crypto';
import { AwsV4Signer } from 'aws4fetch';
import type { RequestHeaders } from './http';

// Node 18 has no global Web Crypto.
globalThis.crypto ??= webcrypto as Crypto;

const signingKeys = new Map<string, ArrayBuffer>();

/** The headers that sign a request to S3. */
export async function s3Signature(
  url: URL,
  region: string,
  keys: { key_id?: string; secret_id?: string; session?: string },
  method: 'GET' | 'HEAD' = 'GET',
): Promise<RequestHeaders> {
  const { headers } = await new AwsV4Signer({
    method,
    url: url.href,
    accessKeyId: keys.key_id || 'none',
    secretAccessKey: keys.secret_id || 'none',
    sessionToken: keys.session,
    service: 's3',
    region,
    cache: signingKeys,
  }).sign();
  return Object.fromEntries(headers);
}
