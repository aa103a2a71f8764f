import type { Amount } from '@shared/contract/common';
import { storedKeys } from '../../annex/objects';
import { sharesAnnex } from '../../annex/reckless';
import { totalSize } from '../../annex/transfer';
import { filesUsing } from '../annexed-on-disk';
import { inventoryOf } from '../inventory';
import type { Clone } from '../siblings/clone';
import { readSiblings, type Siblings } from '../siblings/siblings';
import { readChecks } from './checks';
import { isHereWhole, readWhereabouts, type Whereabouts } from './copies';
import { mayRemain } from './copy';

/** One key, with what is known of its copies outside this clone. */
export interface Holding extends Whereabouts {
  key: string;
  /** The files that use it now; none for an old version. */
  paths: string[];
}

export const keysOf = (holdings: Holding[]): string[] => holdings.map(({ key }) => key);

export function amountOf(holdings: Holding[]): Amount {
  return {
    files: holdings.reduce((sum, { paths }) => sum + Math.max(1, paths.length), 0),
    bytes: totalSize(keysOf(holdings)),
  };
}

async function describe(
  { dataset }: Clone,
  keys: Iterable<string>,
  siblings: Siblings,
  deleted?: string[],
): Promise<Holding[]> {
  const holdings = new Map<string, Holding>();
  for (const [key, found] of await readWhereabouts(dataset, keys, { siblings, deleted }))
    holdings.set(key, { key, paths: [], ...found });
  for (const { key, path } of await filesUsing(dataset, holdings.keys()))
    if (key) holdings.get(key)?.paths.push(path);
  return [...holdings.values()];
}

/** All content in a clone. A clone that borrows its source's annex holds none. `deleted` is as for `readCopies`. */
export async function readHoldings(clone: Clone, deleted?: string[]): Promise<Holding[]> {
  const keys = sharesAnnex(clone.dataset) ? new Set<string>() : await storedKeys(clone.dataset);
  return keys.size === 0
    ? []
    : describe(clone, keys, await readSiblings(clone.dataset, clone.config), deleted);
}

/** The content that a clone has a stake in. */
export interface Content {
  siblings: Siblings;
  here: Holding[];
  /** That of present files, and the old versions that a job has seen in a sibling. */
  absent: Holding[];
  /** No whole copy is left, here or anywhere that is known. */
  lost: Holding[];
}

/** With `lacking`, what is whole in this clone is left out, which saves reading its logs. */
export async function readContent(clone: Clone, only?: 'lacking'): Promise<Content> {
  const { dataset } = clone;
  const [stored, files, siblings] = await Promise.all([
    storedKeys(dataset),
    inventoryOf(dataset),
    readSiblings(dataset, clone.config),
  ]);
  const keys = new Set(stored);
  for (const { key } of files) if (key) keys.add(key);
  for (const { uuid } of siblings.holders())
    for (const key of (await readChecks(dataset, { uuid })).keys.keys()) keys.add(key);
  if (only) for (const key of stored) if (isHereWhole(dataset, key)) keys.delete(key);
  const all = keys.size > 0 ? await describe(clone, keys, siblings) : [];
  // An old version that no log places anywhere was dropped on purpose.
  const isLost = ({ key, paths, copies, isExpected }: Holding): boolean =>
    isExpected && !copies.some(mayRemain) && paths.length + copies.length > 0 && !isHereWhole(dataset, key);
  return {
    siblings,
    here: sharesAnnex(dataset) ? [] : all.filter(({ key }) => stored.has(key)),
    absent: all.filter(({ key }) => !stored.has(key)),
    lost: all.filter(isLost),
  };
}
