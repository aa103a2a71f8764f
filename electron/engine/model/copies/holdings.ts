import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Amount } from '@shared/contract/common';
import { ARCHIVE } from '@shared/ria';
import { storedKeys } from '../../annex/objects';
import { sharesAnnex } from '../../annex/reckless';
import { totalSize } from '../../annex/transfer';
import { filesUsing } from '../annexed-on-disk';
import type { Dataset } from '../dataset';
import type { Clone } from '../siblings/clone';
import { folderState } from '../siblings/folder-state';
import { type Holder, readSiblings } from '../siblings/siblings';
import { counts, otherHolders } from './locations';
import { isSeenLocally, localStoresOf } from './object-store';

/** One key whose content is in this clone. */
export interface Holding {
  key: string;
  /** The files that use it now; none for an old version. */
  paths: string[];
  /** The other holders that count as a copy. */
  copies: Holder[];
}

export const keysOf = (holdings: Holding[]): string[] => holdings.map(({ key }) => key);

export function amountOf(holdings: Holding[]): Amount {
  return {
    files: holdings.reduce((sum, { paths }) => sum + Math.max(1, paths.length), 0),
    bytes: totalSize(keysOf(holdings)),
  };
}

/** The log is believed, except about a folder on this machine. One that cannot be read shows no copy. */
function presenceCheck(dataset: Dataset, holder: Holder): (key: string) => boolean {
  const stores = localStoresOf(dataset, holder).filter(({ path }) => folderState(path) !== 'missing');
  if (stores.length === 0 || stores.some(({ path }) => existsSync(join(path, ARCHIVE)))) return () => true;
  return (key) => stores.some((store) => isSeenLocally(store, key));
}

/** All content in a clone, with its other copies. A clone that borrows its source's annex holds none. */
export async function readHoldings(clone: Clone): Promise<Holding[]> {
  const { dataset } = clone;
  if (sharesAnnex(dataset)) return [];
  const keys = await storedKeys(dataset);
  if (keys.size === 0) return [];
  const holders = await otherHolders(dataset, keys, await readSiblings(dataset, clone.config));
  const checks = new Map<string, (key: string) => boolean>();
  const holds = (holder: Holder, key: string): boolean => {
    const check = checks.get(holder.uuid) ?? presenceCheck(dataset, holder);
    checks.set(holder.uuid, check);
    return check(key);
  };
  const holdings = new Map<string, Holding>();
  for (const [key, logged] of holders)
    holdings.set(key, {
      key,
      paths: [],
      copies: logged.filter((holder) => counts(holder) && holds(holder, key)),
    });
  for (const { key, path } of await filesUsing(dataset, keys)) if (key) holdings.get(key)?.paths.push(path);
  return [...holdings.values()];
}

/** Only a copy that this clone can reach can be verified. */
export const isReachable = ({ access }: Holder): boolean => access === 'sibling';
