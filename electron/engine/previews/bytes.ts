import { type FileHandle, open } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createUnzip } from 'node:zlib';
import { LadingError } from '@shared/errors';
import { baseName } from '@shared/paths';
import { openDataset } from '../datasets/dataset';
import { throwIfCancelled } from '../jobs/task';
import { contentFile } from '../tree/file';
import { Damage, tooLarge } from './refusals';

const BLOCK = 64 * 1024;
const MAX_READ = 200e6;
const MAX_UNPACKED = 1e9;
const UNPACKED_KEPT = 4e6;

export interface Bytes {
  /** Gives fewer bytes only at the end. */
  read(offset: number, length: number): Promise<Buffer>;
}

export interface PreviewedFile extends Bytes {
  location: string;
  name: string;
  size: number;
}

export async function readExactly(bytes: Bytes, offset: number, length: number): Promise<Buffer> {
  const found = await bytes.read(offset, length);
  if (found.length < length) throw new Damage('it ends too early');
  return found;
}

function checkRead(offset: number, length: number): void {
  throwIfCancelled();
  if (!Number.isSafeInteger(offset + length) || offset < 0 || length < 0 || length > MAX_READ) {
    throw new Damage('it gives an impossible size');
  }
}

/** Small reads that follow each other share one read of the disk. */
function fileBytes(handle: FileHandle, size: number): Bytes {
  let start = 0;
  let held = Buffer.alloc(0);
  return {
    async read(offset, length) {
      checkRead(offset, length);
      if (offset < start || Math.min(size, offset + length) > start + held.length) {
        const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(size - offset, Math.max(BLOCK, length))));
        const { bytesRead } = await handle.read(buffer, 0, buffer.length, offset);
        [start, held] = [offset, buffer.subarray(0, bytesRead)];
      }
      return held.subarray(offset - start, offset - start + length);
    },
  };
}

/** Runs `use` on a file's content, and turns whatever shows it to be damaged into one plain error. */
export async function withFile<T>(
  params: { dataset: string; path: string },
  use: (file: PreviewedFile) => Promise<T>,
): Promise<T> {
  const location = await contentFile(openDataset(params.dataset), params.path);
  const name = baseName(params.path);
  const handle = await open(location);
  try {
    const { size } = await handle.stat();
    return await use({ location, name, size, ...fileBytes(handle, size) });
  } catch (error) {
    const unpacking = /^Z_/.test(String((error as { code?: string }).code));
    if (!(error instanceof Damage || error instanceof RangeError || unpacking)) throw error;
    const why =
      error instanceof Damage
        ? error.message
        : unpacking
          ? 'its compressed data is broken or cut off'
          : 'its parts do not fit together';
    throw new LadingError('damaged-file', `${name} seems to be damaged: ${why}.`);
  } finally {
    await handle.close();
  }
}

/** The content of a gzip or zlib stream. Only the last few megabytes are kept; reading further back starts again. */
export class Unpacked implements Bytes {
  private stream?: Readable;
  private pieces?: AsyncIterator<Buffer>;
  private held: Buffer[] = [];
  private start = 0;
  private end = 0;

  constructor(
    private readonly file: Bytes,
    readonly from: number,
    private readonly to: number,
  ) {}

  private async *packed(): AsyncGenerator<Buffer> {
    for (let at = this.from; at < this.to; at += BLOCK)
      yield await this.file.read(at, Math.min(BLOCK, this.to - at));
  }

  async read(offset: number, length: number): Promise<Buffer> {
    checkRead(offset, length);
    if (offset + length > MAX_UNPACKED)
      throw tooLarge('This part lies more than 1 GB deep in compressed data');
    if (!this.pieces || offset < this.start) {
      this.close();
      // Errors reach the reader through the iterator.
      this.stream = pipeline(
        Readable.from(this.packed(), { objectMode: false }),
        createUnzip({ chunkSize: 4 * BLOCK }),
        () => {},
      );
      this.pieces = this.stream[Symbol.asyncIterator]();
    }
    while (this.end < offset + length) {
      throwIfCancelled();
      const next = await this.pieces.next();
      if (next.done) break;
      this.held.push(next.value);
      this.end += next.value.length;
      while (this.held[0] && this.start + this.held[0].length < offset - UNPACKED_KEPT)
        this.start += this.held.shift()?.length ?? 0;
    }
    let at = this.start;
    const parts = this.held.map((piece) => {
      const part = piece.subarray(Math.max(0, offset - at), Math.max(0, offset + length - at));
      at += piece.length;
      return part;
    });
    return Buffer.concat(parts);
  }

  close(): void {
    this.stream?.destroy();
    [this.pieces, this.held, this.start, this.end] = [undefined, [], 0, 0];
  }
}

export function toBase64(array: ArrayBufferView): string {
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64');
}
