import { createHash, getHashes } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { task } from '../runtime/task';
import { native } from '../system/raw-bytes';
import { keySize } from './keys';

async function checksumOf(file: string, algorithm: string): Promise<string> {
  const hash = createHash(algorithm);
  for await (const chunk of createReadStream(native(file), { signal: task().signal, highWaterMark: 1 << 20 }))
    hash.update(chunk);
  return hash.digest('hex');
}

export async function haveSameBytes(one: string, other: string): Promise<boolean> {
  if (statSync(native(one)).size !== statSync(native(other)).size) return false;
  return (await checksumOf(one, 'sha256')) === (await checksumOf(other, 'sha256'));
}

/**
 * Whether a file is the content that a key names. A key that is no checksum needs that `content` to compare with,
 * and gives `null` without it.
 */
export async function matchesKey(file: string, key: string, content: string | null): Promise<boolean | null> {
  const { size } = statSync(native(file));
  if ((keySize(key) ?? size) !== size) return false;
  const [, backend = '', checksum] = /^(\w+?)E?-.*?-([0-9a-f]{32,})(?:\.|$)/.exec(key) ?? [];
  const algorithm = backend.toLowerCase().replace('_', '-');
  if (getHashes().includes(algorithm)) return (await checksumOf(file, algorithm)) === checksum;
  return content === null ? null : haveSameBytes(file, content);
}
