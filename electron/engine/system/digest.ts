import { createHash } from 'node:crypto';

/** In hexadecimal. */
export function digestOf(data: string | Uint8Array, algorithm: 'md5' | 'sha1' | 'sha256' = 'sha256'): string {
  return createHash(algorithm).update(data).digest('hex');
}
