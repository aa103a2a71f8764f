import { createWriteStream, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { OnProgress } from '../place';

const WATCH_EVERY_MS = 200;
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

/** Reports the size of a file while something else writes it. */
export function watchGrowth<T>(file: string, progress: OnProgress, writing: Promise<T>): Promise<T> {
  const look = (): void => progress(statSync(file, { throwIfNoEntry: false })?.size ?? 0);
  const watch = setInterval(look, WATCH_EVERY_MS);
  return writing.finally(() => clearInterval(watch));
}
