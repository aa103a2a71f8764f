import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Amount } from '@shared/contract/common';
import { storedKeys } from '../../annex/objects';
import { totalSize } from '../../annex/transfer';
import { entryAt } from '../../system/files';
import { inventoryOf } from '../inventory';
import type { Clone } from '../siblings/clone';
import { counts, otherHolders } from '../siblings/locations';
import { type AnnexRepository, readRepositories } from '../siblings/siblings';
import { isInLocalStore, type ObjectStore, objectStoreOf } from './object-store';

/** One key whose content is in this clone. */
export interface Holding {
  key: string;
  /** The files that use it now; none for an old version. */
  paths: string[];
  /** The other places that count as a copy. */
  copies: AnnexRepository[];
}

export const keysOf = (holdings: Holding[]): string[] => holdings.map(({ key }) => key);

export function amountOf(holdings: Holding[]): Amount {
  return {
    files: holdings.reduce((sum, { paths }) => sum + Math.max(1, paths.length), 0),
    bytes: totalSize(keysOf(holdings)),
  };
}

export function objectStoreAt({ dataset, remotes }: Clone, place: AnnexRepository): ObjectStore | null {
  const remote = remotes.get(place.remote ?? '');
  return remote ? objectStoreOf(dataset, remote, place.settings ?? {}) : null;
}

/** The log is believed, except about a folder on this machine that is there to be looked into. */
function presenceCheck(clone: Clone, place: AnnexRepository): (key: string) => boolean {
  const store = objectStoreAt(clone, place);
  const isOpen =
    store && !store.host && existsSync(store.path) && !existsSync(join(store.path, 'archives', 'archive.7z'));
  return isOpen ? (key) => isInLocalStore(store, key) : () => true;
}

/** All content in a clone, with its other copies. A clone that borrows its source's annex holds none. */
export async function readHoldings(clone: Clone): Promise<Holding[]> {
  const { dataset } = clone;
  if (entryAt(join(dataset.commonDir, 'annex'))?.isSymbolicLink()) return [];
  const keys = await storedKeys(dataset);
  if (keys.size === 0) return [];
  const holders = await otherHolders(dataset, keys, await readRepositories(dataset));
  const checks = new Map<string, (key: string) => boolean>();
  const holds = (place: AnnexRepository, key: string): boolean => {
    const check = checks.get(place.uuid) ?? presenceCheck(clone, place);
    checks.set(place.uuid, check);
    return check(key);
  };
  const holdings = new Map<string, Holding>();
  for (const [key, places] of holders)
    holdings.set(key, {
      key,
      paths: [],
      copies: places.filter((place) => counts(place) && holds(place, key)),
    });
  for (const { key, path } of await inventoryOf(dataset)) if (key) holdings.get(key)?.paths.push(path);
  return [...holdings.values()];
}

/** Only a copy that this clone can reach can be verified. */
export const isReachable = ({ access }: AnnexRepository): boolean => access === 'sibling';
