import { pipeline, Readable } from 'node:stream';
import { createUnzip } from 'node:zlib';
import { Damage, tooLarge } from './refusals';

export const BLOCK = 64 * 1024;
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

export function checkRead(offset: number, length: number): void {
  if (!Number.isSafeInteger(offset + length) || offset < 0 || length < 0 || length > MAX_READ) {
    throw new Damage('it gives an impossible size');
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
