import { statSync } from 'node:fs';
import { parseSshAddress } from '@shared/address';
import { folderOfStore } from '@shared/ria';
import { commandLine, quote } from '@shared/shell';
import { escapeKey, hashDirLower, hashDirMixed, keySize } from '../../annex/keys';
import { throwIfCancelled } from '../../runtime/task';
import { type Place, runScript } from '../../system/ssh';
import type { Dataset } from '../dataset';
import { localFolder, type Remote } from '../siblings/configured';

const KEYS_A_SCRIPT = 5000;

/** A sibling that keeps its objects as plain files, so that they can be looked for without git-annex. */
export interface ObjectStore extends Place {
  /** Where below `path` the hash folders may start. */
  stores: string[];
  /** ORA hashes the escaped key. */
  hashesEscaped?: boolean;
}

function placeAt(dataset: Dataset, url: string): Place | null {
  const path = localFolder(dataset, url);
  return path ? { host: null, path } : parseSshAddress(url);
}

/** `null` where only git-annex can tell: encrypted, chunked or exported content, and other protocols. */
export function objectStoreOf(
  dataset: Dataset,
  remote: Remote,
  special: Record<string, string>,
): ObjectStore | null {
  const { settings } = remote;
  if (remote.url) {
    const place = placeAt(dataset, settings.annexurl ?? remote.url);
    return place && { ...place, stores: ['.git/annex/objects', 'annex/objects'] };
  }
  if ((special.encryption ?? 'none') !== 'none' || special.chunk || special.exporttree === 'yes') return null;
  if (special.externaltype === 'ora') {
    const url = settings['ora-push-url'] ?? settings['ora-url'] ?? special['push-url'] ?? special.url ?? '';
    const id = special['archive-id'] ?? '';
    const store = url.startsWith('ria+file:///')
      ? { host: null, path: folderOfStore(url) }
      : url.startsWith('ria+ssh://') && parseSshAddress(url.slice('ria+'.length));
    if (!store || !/^[\w-]+$/.test(id)) return null;
    const path = `${store.path}/${id.slice(0, 3)}/${id.slice(3)}`;
    return { host: store.host, path, stores: ['annex/objects'], hashesEscaped: true };
  }
  const path = localFolder(dataset, settings['annex-directory']);
  return path ? { host: null, path, stores: ['.'] } : null;
}

function hashFolders({ hashesEscaped }: ObjectStore, key: string): string[] {
  return [hashDirMixed, hashDirLower].map((hash) => hash(hashesEscaped ? escapeKey(key) : key));
}

function isWhole(path: string, key: string): boolean {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    return found !== undefined && found.size === (keySize(key) ?? found.size);
  } catch {
    return false;
  }
}

export function isInLocalStore(store: ObjectStore, key: string): boolean {
  const name = escapeKey(key);
  return hashFolders(store, key).some((hashed) =>
    store.stores.some((objects) => isWhole(`${store.path}/${objects}/${hashed}/${name}/${name}`, key)),
  );
}

async function seenOverSsh(store: ObjectStore, keys: string[]): Promise<string[]> {
  const script = [
    `cd -- ${quote(store.path)} 2>/dev/null || exit 0`,
    `has() { for s in ${store.stores.join(' ')}; do`,
    'if [ -f "$s/$3/$2/$2" ] || [ -f "$s/$4/$2/$2" ]; then echo "$1"; return; fi; done; }',
    ...keys.map((key, index) => commandLine('has', String(index), escapeKey(key), hashFolders(store, key))),
  ];
  const { text } = await runScript(store.host, script.join('\n'), { logged: false });
  return text.split('\n').flatMap((index) => (index && keys[Number(index)]) || []);
}

/**
 * The keys whose objects are seen on the store; the others may still be there, in an archive.
 * `null` if the server gives no shell, as forges do not.
 */
export async function seenIn(store: ObjectStore, keys: string[]): Promise<Set<string> | null> {
  if (!store.host) return new Set(keys.filter((key) => isInLocalStore(store, key)));
  const seen = new Set<string>();
  try {
    for (let first = 0; first < keys.length; first += KEYS_A_SCRIPT)
      for (const key of await seenOverSsh(store, keys.slice(first, first + KEYS_A_SCRIPT))) seen.add(key);
    return seen;
  } catch {
    throwIfCancelled();
    return null;
  }
}
