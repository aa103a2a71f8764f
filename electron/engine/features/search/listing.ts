// The files of one tree, laid out to be searched without an object for each. The same bytes are kept on disk:
// a header, four columns of numbers, the folders as JSON, the folded names, and last each file's name and key.
import { baseName, parentPath } from '@shared/paths';
import type { TrackedFile } from '../../annex/tracked-files';
import type { GitEntry } from '../../git/objects';
import { digestOf } from '../../system/digest';
import { decodeKeepingBytes, native } from '../../system/raw-bytes';
import { fold } from './query';

const VERSION = 1;
const DIGEST_BYTES = 40;
/** The digest, and then the version, the number of files, and the bytes of the folders and of the names. */
const HEADER_BYTES = DIGEST_BYTES + 16;
const COLUMN_BYTES = 8 + 4 + 4 + 4 + 1;

export interface Listing {
  /** Every folder, those that hold only folders or subdatasets too. The first is the top. */
  folders: string[];
  gitlinks: GitEntry[];
  /** The files' names, folded, each ended by a null character. */
  names: string;
  /** Where each name's null character is. */
  nameEnds: Uint32Array;
  folderOf: Uint32Array;
  /** NaN where it is not known. */
  sizes: Float64Array;
  annexed: Uint8Array;
  /** Where the names and keys start in the stored bytes. They are read only for the files that are asked for. */
  detailsAt: number;
  detailEnds: Uint32Array;
}

/** Gives the stored bytes from one position up to another, or fewer where they end. */
export type ReadRange = (from: number, to: number) => Buffer;

export type Part = Pick<Listing, 'nameEnds' | 'folderOf' | 'sizes' | 'annexed' | 'detailEnds'> & {
  names: Buffer;
  details: Buffer;
};

const bytesOf = (column: ArrayBufferView): Buffer =>
  Buffer.from(column.buffer, column.byteOffset, column.byteLength);

/** Makes the stored bytes from a tree's files, a batch at a time. */
export class ListingWriter {
  private readonly folders = new Map([['', 0]]);

  private numberOf(folder: string): number {
    if (!this.folders.has(folder)) {
      this.numberOf(parentPath(folder));
      this.folders.set(folder, this.folders.size);
    }
    return this.folders.get(folder) ?? 0;
  }

  /** Until `join`, the two columns of ends hold lengths. */
  part(files: readonly TrackedFile[]): Part {
    const names = files.map(({ path }) => `${fold(baseName(path))}\0`);
    const details = files.map(({ path, key }) => native(`${baseName(path)}\0${key ?? ''}`));
    return {
      names: Buffer.from(names.join('')),
      details: Buffer.concat(details.map((detail) => Buffer.from(detail))),
      nameEnds: new Uint32Array(names.map(({ length }) => length)),
      detailEnds: new Uint32Array(details.map((detail) => Buffer.byteLength(detail))),
      folderOf: new Uint32Array(files.map(({ path }) => this.numberOf(parentPath(path)))),
      sizes: new Float64Array(files.map(({ size }) => size ?? Number.NaN)),
      annexed: new Uint8Array(files.map(({ key }) => Number(key !== null))),
    };
  }

  join(parts: Part[], gitlinks: readonly GitEntry[]): Buffer {
    let [count, nameEnd, detailEnd, nameBytes] = [0, -1, 0, 0];
    for (const { nameEnds, detailEnds, names } of parts) {
      for (let at = 0; at < nameEnds.length; at++) {
        nameEnds[at] = nameEnd += nameEnds[at] ?? 0;
        detailEnds[at] = detailEnd += detailEnds[at] ?? 0;
      }
      count += nameEnds.length;
      nameBytes += names.length;
    }
    for (const { path } of gitlinks) this.numberOf(parentPath(path));
    const folders = Buffer.from(JSON.stringify([[...this.folders.keys()], gitlinks]));
    const columns = (['sizes', 'nameEnds', 'detailEnds', 'folderOf', 'annexed'] as const).flatMap((column) =>
      parts.map((part) => bytesOf(part[column])),
    );
    const bytes = Buffer.concat([
      Buffer.alloc(DIGEST_BYTES),
      bytesOf(new Uint32Array([VERSION, count, folders.length, nameBytes])),
      ...columns,
      folders,
      ...parts.map(({ names }) => names),
      ...parts.map(({ details }) => details),
    ]);
    bytes.write(digestOf(bytes.subarray(DIGEST_BYTES, bytes.length - detailEnd), 'sha1'));
    return bytes;
  }
}

/** A copy, which is aligned for a column and keeps nothing else in memory. */
const ownCopy = (bytes: Buffer, from: number, to: number): ArrayBuffer =>
  new Uint8Array(bytes.subarray(from, to)).buffer;

/** `null` for bytes that are damaged, or of another version. */
export function readListing(read: ReadRange): Listing | null {
  const header = read(0, HEADER_BYTES);
  if (header.length < HEADER_BYTES) return null;
  const [version, count = 0, folderBytes = 0, nameBytes = 0] = new Uint32Array(
    ownCopy(header, DIGEST_BYTES, HEADER_BYTES),
  );
  if (version !== VERSION) return null;
  const foldersAt = HEADER_BYTES + count * COLUMN_BYTES;
  const detailsAt = foldersAt + folderBytes + nameBytes;
  const bytes = read(0, detailsAt);
  if (digestOf(bytes.subarray(DIGEST_BYTES), 'sha1') !== bytes.toString('latin1', 0, DIGEST_BYTES))
    return null;
  const columns = ownCopy(bytes, HEADER_BYTES, foldersAt);
  const [folders, gitlinks] = JSON.parse(bytes.toString('utf8', foldersAt, foldersAt + folderBytes));
  return {
    folders,
    gitlinks,
    names: bytes.toString('utf8', foldersAt + folderBytes),
    sizes: new Float64Array(columns, 0, count),
    nameEnds: new Uint32Array(columns, count * 8, count),
    detailEnds: new Uint32Array(columns, count * 12, count),
    folderOf: new Uint32Array(columns, count * 16, count),
    annexed: new Uint8Array(columns, count * 20, count),
    detailsAt,
  };
}

export const nameStart = ({ nameEnds }: Listing, index: number): number =>
  index === 0 ? 0 : (nameEnds[index - 1] ?? 0) + 1;

export type ListedFile = Omit<TrackedFile, 'link'>;

/** Reading one file's details costs about what reading this many with their neighbours does. */
const NEIGHBOURS = 200;

/** The files at these positions, which ascend. `null` if the stored bytes do not fit the listing. */
export function readFiles(
  listing: Listing,
  indices: ArrayLike<number>,
  read: ReadRange,
): ListedFile[] | null {
  const { detailsAt, detailEnds, folders, folderOf, sizes, names, nameEnds, annexed } = listing;
  const startOf = (index: number): number => detailsAt + (index === 0 ? 0 : (detailEnds[index - 1] ?? 0));
  const files: ListedFile[] = [];
  let [bytes, from, until]: [Buffer, number, number] = [Buffer.alloc(0), 0, 0];
  for (let at = 0; at < indices.length; at++) {
    const index = indices[at] ?? 0;
    if (index >= until) {
      [from, until] = [startOf(index), Math.min(sizes.length, index + NEIGHBOURS)];
      bytes = read(from, startOf(until));
      if (bytes.length < startOf(until) - from) return null;
    }
    const [name = '', key] = decodeKeepingBytes(
      bytes,
      startOf(index) - from,
      startOf(index + 1) - from,
    ).split('\0');
    const folded = names.slice(nameStart(listing, index), nameEnds[index]);
    if (!key === !!annexed[index] || Buffer.from(fold(name)).toString() !== folded) return null;
    const [folder, size = Number.NaN] = [folders[folderOf[index] ?? 0], sizes[index]];
    files.push({
      path: folder ? `${folder}/${name}` : name,
      key: key || null,
      size: Number.isNaN(size) ? null : size,
    });
  }
  return files;
}
