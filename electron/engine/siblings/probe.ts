import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { escapeKey, hashDirLower, hashDirMixed, keySize } from '../annex/keys';
import type { Dataset } from '../datasets/dataset';
import { localFolder, type Remote } from './remotes';

/** Where a sibling keeps its objects as plain files. */
export interface Shelf {
  folder: string;
  /** Where in `folder` a key may be. */
  places(key: string): string[];
}

const leaf = (key: string): string => `${escapeKey(key)}/${escapeKey(key)}`;

function riaShelf(url: string, id: string): Shelf | null {
  if (!url.startsWith('ria+file:///')) return null;
  return {
    folder: `${fileURLToPath(url.slice('ria+'.length))}/${id.slice(0, 3)}/${id.slice(3)}`,
    // ORA hashes the escaped key.
    places: (key) =>
      [hashDirMixed, hashDirLower].map((hash) => `annex/objects/${hash(escapeKey(key))}/${leaf(key)}`),
  };
}

/** `null` where only git-annex can tell: encrypted, chunked or exported content, and servers. */
export function shelfOf(dataset: Dataset, remote: Remote, special: Record<string, string>): Shelf | null {
  const { settings } = remote;
  if (remote.url) {
    const folder = localFolder(dataset, settings['annex-url'] ?? remote.url);
    const places = (key: string): string[] =>
      [
        `.git/annex/objects/${hashDirMixed(key)}`,
        `annex/objects/${hashDirLower(key)}`,
        `annex/objects/${hashDirMixed(key)}`,
        `.git/annex/objects/${hashDirLower(key)}`,
      ].map((hashed) => `${hashed}/${leaf(key)}`);
    return folder ? { folder, places } : null;
  }
  if ((special.encryption ?? 'none') !== 'none' || special.chunk || special.exporttree === 'yes') return null;
  if (special.externaltype === 'ora') {
    const url = settings['ora-push-url'] ?? special['push-url'] ?? settings['ora-url'] ?? special.url;
    return riaShelf(url ?? '', special['archive-id'] ?? '');
  }
  const folder = settings['annex-directory'];
  return folder ? { folder, places: (key) => [`${hashDirLower(key)}/${leaf(key)}`] } : null;
}

function isWhole(path: string, key: string): boolean {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    return found !== undefined && found.size === (keySize(key) ?? found.size);
  } catch {
    return false;
  }
}

/** The keys whose objects are seen on the shelf. The others may still be there, in an archive: ask git-annex. */
export async function seenOn({ folder, places }: Shelf, keys: string[]): Promise<Set<string>> {
  return new Set(keys.filter((key) => places(key).some((place) => isWhole(`${folder}/${place}`, key))));
}
