import { createHash, getHashes } from 'node:crypto';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import { task } from '../runtime/task';
import { native } from '../system/raw-bytes';
import { keySize } from './keys';

const READ_AT_ONCE = 1 << 20;
const SMALL_BYTES = 1 << 17;
const ALGORITHMS = new Set(getHashes());

/** Of one file, or of several as if they were joined. `onRead` is told of each piece. */
export async function checksumOf(
  files: string | string[],
  algorithm: string,
  onRead?: (bytes: number) => void,
): Promise<string> {
  const hash = createHash(algorithm);
  for (const file of [files].flat()) {
    // A stream costs more to set up than a small file does to read.
    const chunks =
      statSync(native(file)).size <= SMALL_BYTES
        ? [readFileSync(native(file))]
        : createReadStream(native(file), { signal: task().signal, highWaterMark: READ_AT_ONCE });
    for await (const chunk of chunks) {
      hash.update(chunk);
      onRead?.(chunk.length);
    }
  }
  return hash.digest('hex');
}

export interface Checksum {
  algorithm: string;
  value: string;
}

/** `null` for a key that is no checksum, or one of a kind that Node cannot make. */
export function checksumInKey(key: string): Checksum | null {
  const [, backend = '', value = ''] = /^(\w+?)E?-.*?-([0-9a-f]{32,})(?:\.|$)/.exec(key) ?? [];
  const algorithm = backend.toLowerCase().replace('_', '-');
  return ALGORITHMS.has(algorithm) ? { algorithm, value } : null;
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
  const checksum = checksumInKey(key);
  if (checksum) return (await checksumOf(file, checksum.algorithm)) === checksum.value;
  return content === null ? null : haveSameBytes(file, content);
}
