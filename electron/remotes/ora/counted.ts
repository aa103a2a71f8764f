import { createWriteStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { OnProgress } from './access';

export const BUFFER = { highWaterMark: 1 << 20 };

/** Writes a stream to `file` after its first `offset` bytes, and reports the bytes that the file has. */
export async function saveStream(
  source: Readable,
  file: string,
  offset: number,
  progress: OnProgress,
): Promise<void> {
  const target = createWriteStream(file, { ...BUFFER, flags: offset > 0 ? 'a' : 'w' });
  const saved = pipeline(source, target);
  source.on('data', () => progress(offset + target.bytesWritten));
  await saved;
}
