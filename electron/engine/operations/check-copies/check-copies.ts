import { probeRemote } from '../../annex/check-remote';
import { matchesKey } from '../../annex/checksums';
import { ensureAnnex } from '../../annex/init';
import { objectPath } from '../../annex/objects';
import { copiesInArchives, holdsArchives, isHereWhole, keysByHolder } from '../../model/copies/copies';
import { type Copy, isReachable, isTrusted, withoutTwins } from '../../model/copies/copy';
import { otherHolders } from '../../model/copies/locations';
import { objectStoreOf } from '../../model/copies/object-store';
import type { Dataset } from '../../model/dataset';
import { holdsHistory } from '../../model/siblings/configured';
import { type Holder, isEnabled, readSiblings, type Siblings } from '../../model/siblings/siblings';
import { throwIfCancelled } from '../../runtime/task';
import { healIgnored } from '../enable-sibling/prepare-sources';
import { mayBeCutOff } from '../enable-sibling/reconnect';
import { type CheckOptions, checkHolder } from './check-holder';

export interface CopyCheckOptions extends CheckOptions {
  /** With `one`, a key that has a whole copy is not looked for anywhere else. */
  enough: 'one' | 'all';
}

export interface CheckedCopies {
  siblings: Siblings;
  /** A copy that is `whole` was seen just now, and one that is `recorded` was not looked for. */
  copies: Map<string, Copy[]>;
}

/** A folder is quicker than SSH, and both can be checked more closely than anything else. */
function costOf(dataset: Dataset, holder: Holder): number {
  const stores = holder.siblings.filter(isEnabled).map((sibling) => objectStoreOf(dataset, sibling));
  return Math.min(3, ...stores.map((store) => (!store ? 3 : store.isOpaque ? 2 : store.host ? 1 : 0)));
}

/** A sibling's copies are those of an unconnected clone until git-annex has learnt its uuid. */
async function locate(dataset: Dataset, keys: string[]): Promise<[Siblings, Map<string, Holder[]>]> {
  const siblings = await readSiblings(dataset);
  const holders = await otherHolders(dataset, keys, siblings);
  const unknown = siblings.all.filter(
    (one) =>
      holdsHistory(one) &&
      !one.uuid &&
      (!one.annexIgnore || mayBeCutOff(one, siblings.all)) &&
      one.address.kind !== 'folder',
  );
  if (unknown.length === 0 || [...holders.values()].every((logged) => logged.every(isReachable)))
    return [siblings, holders];
  await ensureAnnex(dataset);
  for (const { name, annexIgnore } of unknown)
    if (!annexIgnore) await probeRemote(dataset, name).catch(throwIfCancelled);
  await healIgnored(dataset, keys, siblings.all);
  const probed = await readSiblings(dataset);
  return [probed, await otherHolders(dataset, keys, probed)];
}

async function check(
  dataset: Dataset,
  keys: string[],
  options: CopyCheckOptions,
  members: ReadonlySet<string>,
): Promise<CheckedCopies> {
  const [siblings, logged] = await locate(dataset, keys);
  const found = new Map<Holder, Map<string, Copy>>();
  const settled = new Set<string>();
  const held = [...keysByHolder(logged)].filter(([holder]) => isReachable(holder) && isTrusted(holder));

  const inArchives = (holder: Holder, open: string[]): Promise<Map<string, Copy>> => {
    const findCopies = async (archives: string[]): Promise<Map<string, Copy[]>> => {
      const outer = archives.filter((archive) => !members.has(archive));
      const asked = { ...options, ask: () => true };
      return outer.length > 0
        ? (await check(dataset, outer, asked, new Set([...members, ...open]))).copies
        : new Map();
    };
    const isHere = async (archive: string): Promise<boolean> =>
      !options.deleted &&
      isHereWhole(dataset, archive) &&
      (options.checksum === 'none' ||
        (await matchesKey(objectPath(dataset, archive) ?? '', archive, null)) !== false);
    return copiesInArchives(dataset, holder, open, findCopies, isHere);
  };

  for (const [holder, its] of held.sort(([a], [b]) => costOf(dataset, a) - costOf(dataset, b))) {
    const open = options.enough === 'one' ? its.filter((key) => !settled.has(key)) : its;
    if (open.length === 0) continue;
    const copies = holdsArchives(holder)
      ? await inArchives(holder, open)
      : (await checkHolder(dataset, holder, open, options)).copies;
    found.set(holder, copies);
    for (const [key, { state }] of copies) if (state === 'whole') settled.add(key);
  }
  const copiesOf = (key: string, holders: Holder[]): Copy[] =>
    withoutTwins(holders.map((holder) => found.get(holder)?.get(key) ?? { state: 'recorded', holder }));
  return { siblings, copies: new Map([...logged].map(([key, holders]) => [key, copiesOf(key, holders)])) };
}

/** Where else content is, for a job: the siblings are looked at now, and nothing that was remembered counts. */
export function checkCopies(
  dataset: Dataset,
  keys: Iterable<string>,
  options: CopyCheckOptions,
): Promise<CheckedCopies> {
  return check(dataset, [...new Set(keys)], options, new Set());
}
