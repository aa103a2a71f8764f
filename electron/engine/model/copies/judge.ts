import { dirname } from 'node:path';
import { readChunkKeys } from '../../annex/chunks';
import { keySize } from '../../annex/keys';
import { objectPath } from '../../annex/objects';
import type { Place } from '../../system/ssh';
import { type Dataset, liesIn } from '../dataset';
import type { Holder } from '../siblings/siblings';
import type { Checks, Contact } from './checks';
import { type Copy, dependsOn } from './copy';
import type { ObjectStore } from './object-store';
import { lookIntoFolder, type SeenFile, type StoreLook, seeFile } from './store-look';

/** What a look into a holder's store says of its copies. */
export interface Judgement {
  contact: Contact;
  /** A key is left out if the look says nothing of it: it may be encrypted, in an archive, or behind a forge. */
  copies: Map<string, Copy>;
}

export interface Circumstances {
  dataset: Dataset;
  holder: Holder;
  earlier: Checks;
  /** Folders that are about to be deleted. */
  deleted?: string[];
}

async function look(store: ObjectStore, keys: string[]): Promise<StoreLook> {
  if (!store.host) return lookIntoFolder(store, keys);
  return (await import('./store-over-ssh')).lookOverSsh(store, keys);
}

const folderAt = ({ host, path }: Place): string => `The folder ${path}${host ? ` on ${host.name}` : ''}`;

/** An unplugged disk and a deleted folder look alike, unless the disk on which the folder was last seen is there. */
export function missingFolder(place: Place, disk: string, earlier: Contact): Contact['trouble'] {
  if (disk === earlier.disk)
    return { state: 'gone', reason: `${folderAt(place)} has been deleted or moved.` };
  return {
    state: 'unchecked',
    reason: `${folderAt(place)} is not there. Its disk is not connected, or it was deleted.`,
  };
}

function troubleWith(store: ObjectStore, seen: StoreLook, earlier: Checks): Contact['trouble'] {
  if (seen.state === 'closed') return { state: 'unchecked', reason: seen.reason };
  if (seen.state === 'no-folder') return missingFolder(store, seen.disk, earlier);
  if (seen.state === 'open' && seen.isEmpty && seen.disk !== (earlier.disk || seen.disk))
    return {
      state: 'unchecked',
      reason: `${folderAt(store)} is empty, and not on the disk that it was on. Is that disk mounted?`,
    };
  return undefined;
}

/** Why nothing may be written to a storage now: it would fill the folder in which its disk should be mounted. */
export async function absentDisk(store: ObjectStore, earlier: Checks): Promise<string | undefined> {
  if (store.kind !== 'storage' || !earlier.disk) return undefined;
  const seen = await look(store, []);
  const trouble = seen.state === 'closed' ? undefined : troubleWith(store, seen, earlier);
  return trouble?.state === 'unchecked' ? trouble.reason : undefined;
}

type Parts = (SeenFile | 'unreadable' | undefined)[];

/** The chunks of the keys that a storage does not hold in one piece. Of several splittings, the most complete. */
async function findChunks(
  { dataset, holder }: Circumstances,
  store: ObjectStore,
  keys: string[],
): Promise<Map<string, Parts>> {
  const splittings = await readChunkKeys(dataset, holder.uuid, keys);
  const chunks = [...splittings.values()].flat(2);
  const seen = chunks.length > 0 ? await look(store, chunks) : undefined;
  const found = new Map<string, Parts>();
  for (const [key, lists] of splittings) {
    const parts = lists.map((list) =>
      list.map((chunk) => (seen?.state === 'open' ? seen.files.get(chunk) : 'unreadable')),
    );
    const best = parts.find((one) => one.every(Boolean)) ?? parts.find((one) => one.some(Boolean));
    if (best) found.set(key, best);
  }
  return found;
}

function isDependent({ dataset, deleted = [] }: Circumstances, key: string, file: SeenFile): boolean {
  const object = objectPath(dataset, key);
  const ours = object && seeFile(object);
  if (ours && ours !== 'unreadable' && dependsOn(file, ours)) return true;
  if (deleted.length === 0 || !file.device) return false;
  // A link in a deleted folder that leads out of it leaves the copy without a way to it.
  return liesIn(file.path, deleted) || liesIn(dirname(file.path), deleted);
}

function judgeParts(circumstances: Circumstances, key: string, parts: Parts, at: number): Copy {
  const { holder, earlier } = circumstances;
  if (parts.includes('unreadable'))
    return { state: 'unchecked', reason: `Some files of ${holder.name} cannot be read.`, holder };
  const files = parts.filter((part): part is SeenFile => part !== undefined);
  const size = files.reduce((sum, file) => sum + file.size, 0);
  if (files[0] && isDependent(circumstances, key, files[0])) return { state: 'same-files', holder };
  if (files.length < parts.length || size !== (keySize(key) ?? size)) return { state: 'damaged', at, holder };
  const check = earlier.keys.get(key);
  // A checksum that was wrong stands until another is made.
  if (check?.found === 'damaged') return { state: 'damaged', at: check.at, holder, files };
  const isUnchanged = files.every(({ changed }) => changed < (check?.checksummed ?? 0));
  return { state: 'whole', by: isUnchanged ? 'checksum' : 'size', at, holder, files };
}

/** Looks at a store's files: whether each copy is there, has its size, and is independent of this clone's. */
export async function judgeStore(
  circumstances: Circumstances,
  store: ObjectStore,
  keys: string[],
): Promise<Judgement> {
  const { holder, earlier } = circumstances;
  const at = Date.now();
  const seen = await look(store, store.isOpaque ? [] : keys);
  const trouble = troubleWith(store, seen, earlier);
  if (trouble)
    return { contact: { trouble }, copies: new Map(keys.map((key) => [key, { ...trouble, holder }])) };
  const copies = new Map<string, Copy>();
  if (seen.state !== 'open') return { contact: {}, copies };
  const isAllInSight = seen.isEmpty || (!store.isOpaque && !seen.hasArchive);
  const unseen = keys.filter((key) => !seen.files.has(key));
  const mayBeSplit = store.kind === 'storage' && !store.isOpaque && !seen.isEmpty && unseen.length > 0;
  const chunks = mayBeSplit ? await findChunks(circumstances, store, unseen) : undefined;
  for (const key of keys) {
    const parts = seen.files.has(key) ? [seen.files.get(key)] : chunks?.get(key);
    if (parts) copies.set(key, judgeParts(circumstances, key, parts, at));
    else if (isAllInSight) copies.set(key, { state: 'missing', at, holder });
  }
  return {
    contact: { at, disk: seen.disk, store: store.host ? undefined : { ...store, host: null } },
    copies,
  };
}
