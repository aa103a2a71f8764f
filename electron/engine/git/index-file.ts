import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { entryAt } from '../system/files';
import { decodeKeepingBytes } from '../system/raw-bytes';
import { GITLINK, type GitEntry, indexEntries } from './objects';
import type { WorkTree } from './repository';

// The layout is that of gitformat-index(5), versions 2 and 3, with SHA-1 ids.
const HEADER_BYTES = 12;
const ID_BYTES = 20;
const MODE_AT = 24;
const ID_AT = 40;
const FLAGS_AT = 60;
const ASSUME_UNCHANGED = 0x8000;
const EXTENDED = 0x4000;
const NAME_LENGTH = 0xfff;
const STAGE = 0x3000;
const MODES = new Map(
  ['100644', '100755', '120000', GITLINK].map((mode) => [Number.parseInt(mode, 8), mode]),
);

/** About four million files. A larger index is left to git. */
const SIZE_LIMIT = 400e6;

/** The entries of an index, decoded only when asked for. A path in conflict appears once. */
export interface Index {
  length: number;
  /** False if it is certain that no entry is marked assume-unchanged or skip-worktree. */
  mayOverlook: boolean;
  /** The id of the tree that the entries make, where the index says it. It does not after a change is staged. */
  tree: string | null;
  slice(from: number, to: number): GitEntry[];
  gitlinks(): GitEntry[];
}

const nameAt = (bytes: Buffer, entry: number): number =>
  entry + FLAGS_AT + (bytes.readUInt16BE(entry + FLAGS_AT) & EXTENDED ? 4 : 2);

function entryFrom(bytes: Buffer, at: number): GitEntry {
  const name = nameAt(bytes, at);
  return {
    path: decodeKeepingBytes(bytes, name, name + (bytes.readUInt16BE(at + FLAGS_AT) & NAME_LENGTH)),
    mode: MODES.get(bytes.readUInt32BE(at + MODE_AT)) ?? '',
    id: bytes.toString('hex', at + ID_AT, at + FLAGS_AT),
  };
}

/**
 * The extensions, by name. `null` if one's name starts in lower case, as those of a split or sparse index do: it changes
 * what the entries mean.
 */
function optionalExtensions(bytes: Buffer, from: number): Map<string, Buffer> | null {
  const end = bytes.length - ID_BYTES;
  const extensions = new Map<string, Buffer>();
  let at = from;
  while (at + 8 <= end && /[A-Z]/.test(bytes.toString('latin1', at, at + 1))) {
    const next = at + 8 + bytes.readUInt32BE(at + 4);
    extensions.set(bytes.toString('latin1', at, at + 4), bytes.subarray(at + 8, next));
    at = next;
  }
  return at === end ? extensions : null;
}

/** The cache of trees starts with the top one: an empty name, its counts of entries and of trees, and its id. */
function topTree(cache: Buffer | undefined, length: number): string | null {
  const id = (cache?.indexOf('\n') ?? 0) + 1;
  const isValid =
    cache?.toString('latin1', 0, id).startsWith(`\0${length} `) && cache.length >= id + ID_BYTES;
  return cache && isValid ? cache.toString('hex', id, id + ID_BYTES) : null;
}

/** `null` for anything but an ordinary, whole index without conflicts. */
export function parseIndex(bytes: Buffer): Index | null {
  const end = bytes.length - ID_BYTES;
  if (end < HEADER_BYTES || bytes.toString('latin1', 0, 4) !== 'DIRC') return null;
  const length = bytes.readUInt32BE(8);
  if (![2, 3].includes(bytes.readUInt32BE(4)) || length > end / FLAGS_AT) return null;
  const starts = new Uint32Array(length);
  const gitlinks: number[] = [];
  let mayOverlook = false;
  let at = HEADER_BYTES;
  for (let index = 0; index < length; index++) {
    if (at + FLAGS_AT + 4 > end) return null;
    const flags = bytes.readUInt16BE(at + FLAGS_AT);
    const mode = MODES.get(bytes.readUInt32BE(at + MODE_AT));
    const nameEnd = nameAt(bytes, at) + (flags & NAME_LENGTH);
    if (!mode || flags & STAGE || bytes[nameEnd] !== 0) return null;
    if (mode === GITLINK) gitlinks.push(at);
    if (flags & (ASSUME_UNCHANGED | EXTENDED)) mayOverlook = true;
    starts[index] = at;
    at += (nameEnd - at + 8) & ~7;
  }
  const extensions = optionalExtensions(bytes, at);
  if (!extensions) return null;
  const decode = (start: number): GitEntry => entryFrom(bytes, start);
  return {
    length,
    mayOverlook,
    tree: topTree(extensions.get('TREE'), length),
    slice: (from, to) => Array.from(starts.subarray(from, to), decode),
    gitlinks: () => gitlinks.map(decode),
  };
}

/** For a small file, the trips through Node's thread pool cost more than the read. */
async function bytesOf(file: string, size: number): Promise<Buffer> {
  return size < 65_536 ? readFileSync(file) : readFile(file);
}

/** A dataset's whole index. Reading the file spares a process for each of thousands of subdatasets; git reads any unusual one. */
export async function readIndex(dataset: WorkTree): Promise<Index> {
  const file = join(dataset.gitDir, 'index');
  const found = entryAt(file);
  const bytes =
    found?.isFile() && found.size <= SIZE_LIMIT && (await bytesOf(file, found.size).catch(() => null));
  const index = bytes && parseIndex(bytes);
  if (index) return index;
  const entries = await indexEntries(dataset);
  return {
    length: entries.length,
    mayOverlook: true,
    tree: null,
    slice: (from, to) => entries.slice(from, to),
    gitlinks: () => entries.filter(({ mode }) => mode === GITLINK),
  };
}
