import { statSync } from 'node:fs';
import { parseSshAddress } from '@shared/address';
import { hasCode } from '@shared/errors';
import { folderOfStore } from '@shared/ria';
import { commandLine, quote } from '@shared/shell';
import { escapeKey, hashDirLower, hashDirMixed, keySize } from '../../annex/keys';
import { objectLocations } from '../../annex/tuning';
import { throwIfCancelled } from '../../runtime/task';
import { type Place, runScript } from '../../system/ssh';
import type { Dataset } from '../dataset';
import { parseGitAddress, placeOf } from '../siblings/address';
import { holdsHistory, pushAddressOf } from '../siblings/configured';
import { type Holder, isEnabled, type Sibling } from '../siblings/siblings';

const KEYS_A_SCRIPT = 5000;

/** Where a sibling keeps its objects as plain files, so that they can be looked for without git-annex. */
export interface ObjectStore extends Place {
  /** Where below `path` the hash folders may start. */
  objectFolders: string[];
  /** ORA hashes the escaped key. */
  hashesEscaped?: boolean;
}

function placeOfStore(url: string): Place | null {
  if (url.startsWith('ria+file:///')) return { host: null, path: folderOfStore(url) };
  return url.startsWith('ria+ssh://') ? parseSshAddress(url.slice('ria+'.length)) : null;
}

/** `null` where only git-annex can tell: encrypted, chunked or exported content, and other protocols. */
export function objectStoreOf(dataset: Dataset, sibling: Sibling): ObjectStore | null {
  if (holdsHistory(sibling)) {
    const { annexurl } = sibling.settings;
    const place = placeOf(annexurl ? parseGitAddress(dataset, annexurl) : sibling.address);
    return place && { ...place, objectFolders: ['.git/annex/objects', 'annex/objects'] };
  }
  const { encryption = 'none', chunk, exporttree } = sibling.special?.settings ?? {};
  if (encryption !== 'none' || chunk || exporttree === 'yes') return null;
  const address = pushAddressOf(sibling);
  if (address.kind === 'special')
    return address.folder ? { host: null, path: address.folder, objectFolders: ['.'] } : null;
  if (address.kind !== 'ria' || !/^[\w-]+$/.test(address.id)) return null;
  // An address that was overridden for reading replaces the logged one for writing too, which belongs to the old place.
  const { 'ora-url': moved, 'ora-push-url': movedPush } = sibling.settings;
  const store = placeOfStore(movedPush ?? moved ?? address.url);
  const folder = `${address.id.slice(0, 3)}/${address.id.slice(3)}`;
  return (
    store && {
      host: store.host,
      path: `${store.path}/${folder}`,
      objectFolders: ['annex/objects'],
      hashesEscaped: true,
    }
  );
}

/** The holder's object stores on this machine, one for each enabled sibling that leads there. */
export function localStoresOf(dataset: Dataset, { siblings }: Holder): ObjectStore[] {
  return siblings.filter(isEnabled).flatMap((sibling) => {
    const store = objectStoreOf(dataset, sibling);
    return store && !store.host ? [store] : [];
  });
}

function hashFolders({ hashesEscaped }: ObjectStore, key: string): string[] {
  return [hashDirMixed, hashDirLower].map((hash) => hash(hashesEscaped ? escapeKey(key) : key));
}

function isSeenWhole(path: string, key: string): boolean {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    return found !== undefined && found.size === (keySize(key) ?? found.size);
  } catch {
    return false;
  }
}

/** `false` does not prove absence: the object may be unreadable, or in an archive. */
export function isSeenLocally(store: ObjectStore, key: string): boolean {
  const name = escapeKey(key);
  const locations = store.hashesEscaped
    ? hashFolders(store, key).map((hashed) => `${hashed}/${name}/${name}`)
    : objectLocations(key);
  return locations.some((location) =>
    store.objectFolders.some((objects) => isSeenWhole(`${store.path}/${objects}/${location}`, key)),
  );
}

async function seenOverSsh(store: ObjectStore, keys: string[]): Promise<string[]> {
  const script = [
    `cd -- ${quote(store.path)} 2>/dev/null || exit 0`,
    `has() { for s in ${store.objectFolders.join(' ')}; do`,
    'if [ -f "$s/$3/$2/$2" ] || [ -f "$s/$4/$2/$2" ]; then echo "$1"; return; fi; done; }',
    ...keys.map((key, index) => commandLine('has', String(index), escapeKey(key), hashFolders(store, key))),
  ];
  const { text } = await runScript(store.host, script.join('\n'), { logged: false });
  return text.split('\n').flatMap((index) => (index && keys[Number(index)]) || []);
}

/**
 * The keys whose objects are seen in the store. The others may still be there, so only git-annex may call them absent.
 * `null` if the server gives Lading no shell, as forges do not. One that cannot be reached shows no key.
 */
export async function seenIn(store: ObjectStore, keys: string[]): Promise<Set<string> | null> {
  if (!store.host) return new Set(keys.filter((key) => isSeenLocally(store, key)));
  const seen = new Set<string>();
  try {
    for (let first = 0; first < keys.length; first += KEYS_A_SCRIPT)
      for (const key of await seenOverSsh(store, keys.slice(first, first + KEYS_A_SCRIPT))) seen.add(key);
    return seen;
  } catch (error) {
    throwIfCancelled();
    return hasCode(error, 'unreachable', 'connection-lost', 'host-key', 'host-key-changed') ? seen : null;
  }
}
