import { ReadableStream } from 'node:stream/web';

const CHUNK = 0x10000;

/** `null` as soon as the content passes `limit`, so a compression bomb costs no more than that. */
export async function unpackXz(packed: Buffer, limit: number): Promise<Buffer | null> {
  const library = await import('xz-decompress');
  const { XzReadableStream } = library.default ?? library;
  const source = new ReadableStream({
    start(controller): void {
      for (let at = 0; at < packed.length; at += CHUNK) controller.enqueue(packed.subarray(at, at + CHUNK));
      controller.close();
    },
  });
  const reader = new XzReadableStream(source as never).getReader();
  const chunks: Buffer[] = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > limit) {
      await reader.cancel();
      return null;
    }
    chunks.push(Buffer.from(next.value));
  }
  return Buffer.concat(chunks);
}

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
  return value;
});

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value >>> 0);
  return bytes;
}

function crc32(data: Buffer): Buffer {
  return uint32(~data.reduce((crc, byte) => (CRC_TABLE[(crc ^ byte) & 255] ?? 0) ^ (crc >>> 8), ~0));
}

function varint(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)];
}

const padded = (data: Buffer): Buffer => Buffer.concat([data, Buffer.alloc(-data.length & 3)]);
const checked = (data: Buffer): Buffer => Buffer.concat([data, crc32(data)]);

/** An XZ file of uncompressed LZMA2 chunks. Records are small, so no encoder is worth shipping for them. */
export function packXz(content: Buffer): Buffer {
  const flags = Buffer.from([0, 1]);
  const blockHeader = checked(Buffer.from([2, 0, 0x21, 1, 8, 0, 0, 0]));
  const chunks: Buffer[] = [];
  for (let at = 0; at < content.length; at += CHUNK) {
    const chunk = content.subarray(at, at + CHUNK);
    chunks.push(Buffer.from([at === 0 ? 1 : 2, (chunk.length - 1) >> 8, (chunk.length - 1) & 255]), chunk);
  }
  const block = Buffer.concat([blockHeader, ...chunks, Buffer.from([0])]);
  const index = checked(padded(Buffer.from([0, 1, ...varint(block.length + 4), ...varint(content.length)])));
  const footer = Buffer.concat([uint32(index.length / 4 - 1), flags]);
  return Buffer.concat([
    Buffer.from([0xfd, 0x37, 0x7a, 0x58, 0x5a, 0]),
    checked(flags),
    padded(block),
    crc32(content),
    index,
    crc32(footer),
    footer,
    Buffer.from('YZ'),
  ]);
}
