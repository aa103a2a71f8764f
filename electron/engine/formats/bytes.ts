import { pipeline, Readable } from 'node:stream';
import { createUnzip } from 'node:zlib';
import { Damage, tooLarge } from './refusals';

export const BLOCK = 64 * 1024;
export const PIECE = 2 * BLOCK;
const MAX_READ = 200e6;
const MAX_UNPACKED = 1e9;
const UNPACKED_KEPT = 4e6;

export interface Bytes {
  /** Gives fewer bytes only at the end. */
  read(offset: number, length: number): Promise<Buffer>;
}

/** What a reader may know of bytes that have to be fetched. */
export interface Far {
  /** How many this call has read. */
  used(): number;
  /** Throws if one call may not read so many. */
  afford(bytes: number): void;
}

/** The source of every reader's bytes: a file that is here, or ranges of one that is not. */
export interface PreviewedFile extends Bytes {
  name: string;
  size: number;
  /** Together with `stamp`, it tells this content from any other. */
  origin: string;
  stamp: string;
  /** Only for a file that is not here. */
  far?: Far;
}

export async function* piecesOf(bytes: Bytes): AsyncGenerator<Buffer> {
  for (let at = 0; ; at += PIECE) {
    const piece = await bytes.read(at, PIECE);
    if (piece.length > 0) yield piece;
    if (piece.length < PIECE) return;
  }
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

/** Gives `use` what a gzipped file holds, and any other file as it is. */
export async function withUnpacked<T>(file: PreviewedFile, use: (bytes: Bytes) => Promise<T>): Promise<T> {
  if ((await file.read(0, 2)).toString('hex') !== '1f8b') return use(file);
  const unpacked = new Unpacked(file, 0, file.size);
  return use(unpacked).finally(() => unpacked.close());
}

export function toBase64(array: ArrayBufferView): string {
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64');
}
