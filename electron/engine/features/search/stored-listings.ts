// Listings are kept in the cache by the id of their tree, so clones share one, and a rewritten index loses none.
import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { type Index, readIndex } from '../../git/index-file';
import type { Dataset } from '../../model/dataset';
import { mapInventory } from '../../model/inventory';
import { gitlinksOf } from '../../model/subdatasets';
import { CacheFiles } from '../../system/cache-files';
import { digestOf } from '../../system/digest';
import { stampOf } from '../../system/files';
import { type Listing, ListingWriter, type ReadRange, readListing } from './listing';

const listings = new CacheFiles('search');
/** For each dataset, the stamp of its index and the id of that index's listing. It spares reading the index. */
const lastSeen = new CacheFiles('search-datasets');

export interface StoredListing {
  listing: Listing;
  /** Reads the stored bytes. `null` if they are gone. */
  withBytes<T>(work: (read: ReadRange) => T | null): T | null;
}

export const indexStamp = ({ gitDir }: Dataset): string => stampOf(join(gitDir, 'index'));

function withFile<T>(id: string, work: (read: ReadRange) => T | null): T | null {
  let file: number | undefined;
  try {
    const opened = openSync(listings.path(id), 'r');
    file = opened;
    const { size } = fstatSync(opened);
    return work((from, to) => {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(to, size) - from));
      return bytes.subarray(0, readSync(opened, bytes, 0, bytes.length, from));
    });
  } catch {
    return null;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function fromDisk(id: string): StoredListing | null {
  const listing = withFile(id, readListing);
  return listing && { listing, withBytes: (work) => withFile(id, work) };
}

/** git knows no tree for an index with staged changes, so such a one is named by its entries. */
function idOf(index: Index): string {
  if (index.tree) return index.tree;
  const hash = createHash('sha1');
  for (let from = 0; from < index.length; from += 10_000)
    hash.update(JSON.stringify(index.slice(from, from + 10_000)));
  return `entries-${hash.digest('hex')}`;
}

const nameOf = ({ root }: Dataset): string => digestOf(root, 'sha1');

export const wasSearched = (dataset: Dataset): boolean => lastSeenOf(nameOf(dataset)).length > 0;

function lastSeenOf(name: string): string[] {
  try {
    return /^(\S+) ([\w-]+)$/.exec(readFileSync(lastSeen.path(name), 'latin1'))?.slice(1) ?? [];
  } catch {
    return [];
  }
}

async function make(dataset: Dataset, id: string, stamp: string): Promise<StoredListing> {
  const writer = new ListingWriter();
  // A partial clone lacks blobs that it may have tomorrow, and that another clone of the same tree has today.
  let isWhole = true;
  const parts = await mapInventory(dataset, (files) => {
    isWhole &&= files.every(({ key, size }) => key !== null || size !== null);
    return writer.part(files);
  });
  const bytes = writer.join(parts, await gitlinksOf(dataset));
  const read: ReadRange = (from, to) => bytes.subarray(from, to);
  const isKept = isWhole && indexStamp(dataset) === stamp && (await listings.write(id, bytes));
  return (
    (isKept && fromDisk(id)) || { listing: readListing(read) as Listing, withBytes: (work) => work(read) }
  );
}

/** The listing of a dataset whose index has this stamp. With `afresh`, what is stored is not believed. */
export async function storedListing(dataset: Dataset, stamp: string, afresh = false): Promise<StoredListing> {
  const name = nameOf(dataset);
  const [seenStamp, seenId] = lastSeenOf(name);
  const known = !afresh && seenStamp === stamp && seenId && fromDisk(seenId);
  if (known) return known;
  const id = idOf(await readIndex(dataset));
  const stored = (!afresh && fromDisk(id)) || (await make(dataset, id, stamp));
  if (seenId && seenId !== id) await listings.forget(seenId);
  if (indexStamp(dataset) === stamp) await lastSeen.write(name, `${stamp} ${id}`);
  return stored;
}
