import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { PassThrough, pipeline as pipe, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { LadingError } from '@shared/errors';

export type Format = 'zip' | '7z' | 'gzip' | 'bzip2' | 'xz' | 'zstd' | 'plain';

const SIGNATURES: [hex: string, format: Format][] = [
  ['504b0304', 'zip'],
  ['377abcaf271c', '7z'],
  ['1f8b', 'gzip'],
  ['425a68', 'bzip2'],
  ['fd377a585a00', 'xz'],
  ['28b52ffd', 'zstd'],
];

/** How many names of one archive are kept in memory. */
export const MOST_MEMBERS = 5_000_000;

/** Stands for a member's name in memory. A name may have megabytes, and compress to nothing. */
export const memberKey = (name: string): string => createHash('sha1').update(name).digest('binary');

/** Where a member goes. More than `size` bytes are never written, whatever the archive holds. */
export interface Target {
  file: string;
  size: number | null;
  progress(bytes: number): void;
}

/** An opened archive. `extract` says whether it has the member. */
export interface Archive {
  extract(path: string, target: Target): Promise<boolean>;
}

/** A tar file begins with a member's name, which may look like any signature, so its checksum is asked first. */
export function isTarHeader(block: Buffer): boolean {
  const sum = block
    .subarray(0, 512)
    .reduce((total, byte, at) => total + (at >= 148 && at < 156 ? 32 : byte), 0);
  return block.length >= 512 && Number.parseInt(block.toString('latin1', 148, 156), 8) === sum;
}

export async function formatOf(file: string): Promise<Format> {
  const handle = await open(file);
  const { buffer } = await handle.read(Buffer.alloc(512), 0, 512, 0).finally(() => handle.close());
  const found = SIGNATURES.find(([hex]) => buffer.toString('hex', 0, 6).startsWith(hex));
  return found && !isTarHeader(buffer) ? found[1] : 'plain';
}

/** A program's output, which ends only once the program has succeeded. */
export function outputOf(program: string, args: string[], input?: string): Readable {
  const child = spawn(program, args, { stdio: ['pipe', 'pipe', 'ignore'], windowsHide: true });
  const output = new PassThrough();
  if (input) pipe(createReadStream(input), child.stdin, () => {});
  else child.stdin.end();
  child.stdout.pipe(output, { end: false });
  child.on('error', () =>
    output.destroy(new LadingError('missing-tool', `This archive needs ${program}, which is not installed.`)),
  );
  child.on('close', (code) => (code === 0 ? output.end() : output.destroy(new Error(`${program} failed`))));
  output.on('close', () => {
    child.stdout.destroy();
    child.kill();
  });
  return output;
}

export function decompressed(file: string, format: Format): Readable {
  if (format === 'plain') return createReadStream(file, { highWaterMark: 1 << 20 });
  if (format === 'gzip') return pipe(createReadStream(file), createGunzip({ chunkSize: 1 << 18 }), () => {});
  return outputOf(format, ['-dc'], file);
}

export async function writeMember(
  content: AsyncIterable<unknown>,
  { file, size, progress }: Target,
): Promise<void> {
  async function* counted(): AsyncGenerator<Buffer> {
    let bytes = 0;
    for await (const chunk of content as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (size !== null && bytes > size)
        throw new LadingError('damaged-content', 'The file in the archive is larger than was recorded.');
      progress(bytes);
      yield chunk;
    }
  }
  await pipeline(counted, createWriteStream(file));
}
