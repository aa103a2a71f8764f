import { join } from 'node:path';
import { joinPath } from '@shared/paths';
import { branchTips } from '../../annex/branch';
import { type Metadata, readMetadata } from '../../annex/metadata';
import { hasContent, objectsFolder, presenceOf } from '../../annex/objects';
import type { Member } from '../../model/subdatasets';
import { orCancel, uncancellable } from '../../runtime/task';
import { stampOf } from '../../system/files';
import { type ListedFile, type Listing, readFiles } from './listing';
import { fold } from './query';
import { indexStamp, type StoredListing, storedListing } from './stored-listings';

/** Each get, drop or change of metadata passes through one of these. */
const ANNEX_STATE = ['journal', 'journal-private', 'index', 'objects'];

/** Keeps a value until its stamp changes. The next keystroke abandons a search, and must not abandon this work. */
class Kept<T> {
  private known?: { stamp: string; value: Promise<T> };

  get(stamp: string, read: () => Promise<T>): Promise<T> {
    if (this.known?.stamp !== stamp) {
      const fresh = { stamp, value: uncancellable(read) };
      fresh.value.catch(() => Object.assign(fresh, { stamp: '-' }));
      this.known = fresh;
    }
    return orCancel(this.known.value);
  }
}

/** The cache was emptied or damaged while a catalogue relied on it. */
class ListingLost extends Error {}

/** One dataset's files, ready to be searched. A file is known by its position in the listing. */
export class Catalogue {
  readonly listing: Listing;
  /** The listing's folders: folded, from the top of the hierarchy, and with a last `/` unless they are that top. */
  readonly folders: string[];
  private readonly stored = new Kept<Uint8Array>();
  private readonly described = new Kept<Map<number, Metadata>>();

  constructor(
    private readonly member: Member,
    private readonly source: StoredListing,
  ) {
    this.listing = source.listing;
    this.folders = this.listing.folders.map((folder) => {
      const path = joinPath(member.prefix, folder);
      return path && fold(`${path}/`);
    });
  }

  /** About what it takes of memory, in bytes. */
  get weight(): number {
    const { names, sizes, folders } = this.listing;
    return names.length + sizes.length * 22 + folders.length * 200;
  }

  /** The files at these positions, which ascend; all of them by default. */
  files(indices: ArrayLike<number> = [...this.listing.sizes.keys()]): ListedFile[] {
    const files =
      indices.length > 0 ? this.source.withBytes((read) => readFiles(this.listing, indices, read)) : [];
    if (!files) throw new ListingLost();
    return files;
  }

  private stamp(): string {
    const { commonDir } = this.member.dataset;
    return ANNEX_STATE.map((name) => stampOf(join(commonDir, 'annex', name))).join(' ');
  }

  /** 1 for each annexed file whose content is here. */
  async presence(): Promise<Uint8Array> {
    const { dataset } = this.member;
    if (!stampOf(objectsFolder(dataset))) return new Uint8Array();
    return this.stored.get(this.stamp(), async () => {
      if (!hasContent(dataset)) return new Uint8Array();
      const files = this.files();
      const isHere = await presenceOf(dataset, files);
      return new Uint8Array(files.map(({ key }) => Number(key !== null && isHere(key))));
    });
  }

  async metadata(): Promise<Map<number, Metadata>> {
    const { dataset } = this.member;
    return this.described.get(`${this.stamp()} ${await branchTips(dataset)}`, async () => {
      const keys = this.files().map(({ key }) => key ?? '');
      const byKey = await readMetadata(dataset, keys.filter(Boolean));
      return new Map(
        keys.flatMap((key, index) => (byKey.has(key) ? [[index, byKey.get(key) as Metadata]] : [])),
      );
    });
  }
}

/** Enough for some nine million files. Past it, a search reads the other listings from the cache each time. */
const MOST_WEIGHT = 550e6;
const UNUSED_MS = 60_000;

interface Slot {
  catalogue: Kept<Catalogue>;
  weight: number;
  usedAt: number;
}

const slots = new Map<string, Slot>();
let weight = 0;

function forget(id: string): void {
  weight -= slots.get(id)?.weight ?? 0;
  slots.delete(id);
}

/** Searches go through the datasets in one order, so dropping the oldest for the newest would lose each before its next use. */
function weigh(id: string, slot: Slot, catalogue: Catalogue): void {
  if (slots.get(id) !== slot) return;
  weight += catalogue.weight - slot.weight;
  slot.weight = catalogue.weight;
  if (weight > MOST_WEIGHT)
    for (const [other, { usedAt }] of slots)
      if (other !== id && usedAt < Date.now() - UNUSED_MS) forget(other);
  if (weight > MOST_WEIGHT) forget(id);
}

function catalogueOf(id: string, member: Member, afresh: boolean): Promise<Catalogue> {
  if (afresh) forget(id);
  const slot = slots.get(id) ?? { catalogue: new Kept<Catalogue>(), weight: 0, usedAt: 0 };
  slots.set(id, slot);
  slot.usedAt = Date.now();
  const stamp = indexStamp(member.dataset);
  return slot.catalogue.get(stamp, async () => {
    const catalogue = new Catalogue(member, await storedListing(member.dataset, stamp, afresh));
    weigh(id, slot, catalogue);
    return catalogue;
  });
}

/** `work` is done again if the catalogue turns out to have lost its files. */
export async function withCatalogue<T>(
  member: Member,
  work: (catalogue: Catalogue) => Promise<T>,
): Promise<T> {
  const id = `${member.dataset.root}\0${member.prefix}`;
  try {
    return await work(await catalogueOf(id, member, false));
  } catch (error) {
    if (!(error instanceof ListingLost)) throw error;
    return work(await catalogueOf(id, member, true));
  }
}
