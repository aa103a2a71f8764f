import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { LadingError } from '@shared/errors';
import yauzl from 'yauzl';
import { memberName } from './address';
import { open7z } from './seven-zip';
import { type Archive, MOST_MEMBERS, memberKey, writeMember } from './streams';

const BLOCK = 256 * 1024;
/** Stored and Deflate, which are all that Node reads. Windows writes Deflate64 for large files. */
const OWN_METHODS = [0, 8];

/** yauzl reads a directory in two small pieces for each member, which from the disk takes minutes for a million. */
class BlockReader extends yauzl.RandomAccessReader {
  private block = { start: 0, bytes: Buffer.alloc(0) as Buffer };

  constructor(private readonly file: string) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return createReadStream(this.file, { start, end: end - 1, highWaterMark: BLOCK });
  }

  override read(
    into: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, bytesRead?: number) => void,
  ): void {
    this.bytesAt(position, length).then((bytes) => done(null, bytes.copy(into, offset)), done);
  }

  private async bytesAt(position: number, length: number): Promise<Buffer> {
    let { start, bytes } = this.block;
    if (position < start || position + length > start + bytes.length) {
      [start, bytes] = [
        position,
        await buffer(this._readStreamForRange(position, position + Math.max(BLOCK, length))),
      ];
      this.block = { start, bytes };
    }
    return bytes.subarray(position - start, position - start + length);
  }
}

/** All that yauzl needs to read a member. A whole entry takes ten times the memory. */
const KEPT = [
  'relativeOffsetOfLocalHeader',
  'compressedSize',
  'uncompressedSize',
  'compressionMethod',
  'generalPurposeBitFlag',
] as const;

/** Reads a zip file's directory once; each member is then found at once. */
export async function openZip(file: string): Promise<Archive> {
  // With decoding on, one odd name makes yauzl refuse the whole archive.
  const zip = await yauzl.fromRandomAccessReaderPromise(new BlockReader(file), (await stat(file)).size, {
    autoClose: false,
    lazyEntries: true,
    decodeStrings: false,
  });
  if (zip.entryCount > MOST_MEMBERS) {
    zip.close();
    throw new LadingError('too-large', 'Its zip archive holds more than 5 million files.');
  }
  const rows = new Map<string, number>();
  const table = new Float64Array(zip.entryCount * KEPT.length);
  let row = 0;
  for await (const entry of zip.eachEntry()) {
    const { generalPurposeBitFlag, fileNameRaw, extraFields } = entry;
    const declared = yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
    // Info-ZIP writes UTF-8 without saying so.
    for (const name of new Set([fileNameRaw.toString(), declared]))
      rows.set(memberKey(memberName(name)), row);
    table.set(
      KEPT.map((field) => entry[field]),
      row++ * KEPT.length,
    );
  }
  return {
    async extract(path, target) {
      const found = rows.get(memberKey(path));
      if (found === undefined) return false;
      const entry = new yauzl.Entry();
      for (const [at, field] of KEPT.entries()) entry[field] = table[found * KEPT.length + at] ?? 0;
      if (!OWN_METHODS.includes(entry.compressionMethod)) return open7z(file).extract(path, target);
      await writeMember(await zip.openReadStreamPromise(entry), target);
      return true;
    },
  };
}
