import { type Check, type Checks, type Contact, readChecks, recordChecks } from '../../model/copies/checks';
import type { Copy } from '../../model/copies/copy';
import { type Circumstances, type Judgement, judgeStore } from '../../model/copies/judge';
import { type ObjectStore, objectStoreOf } from '../../model/copies/object-store';
import type { Dataset } from '../../model/dataset';
import { type Holder, isEnabled, type Sibling } from '../../model/siblings/siblings';
import { askRemote, failedJudgement } from './ask';
import { checksumCopies, readCopiesBack } from './checksum';
import { checkSizesInPlace } from './place-sizes';
import { rewritesIn } from './rewrites';
import { checkSizesOnServer } from './server-sizes';

export interface CheckOptions {
  /**
   * Which copies in a folder or over SSH are read in full: `all`, those that are `new` since their last checksum, or
   * `none` but those that were found damaged.
   */
  checksum: 'all' | 'new' | 'none';
  /** Whether git-annex is to ask for a key that Lading cannot see. `isStore` is true in a folder and over SSH. */
  ask(key: string, isStore: boolean): boolean;
  /** A server that Lading can ask is asked for the size of every copy, and not only of those that `ask` chooses. */
  sizes?: boolean;
  /** Folders that are about to be deleted. */
  deleted?: string[];
  /** The log does not place the keys there, so it is no finding that one is missing. */
  isUnlogged?: boolean;
  /** For a RIA store with an address of its own for writing. */
  side?: 'read' | 'push';
}

const isBad = (check?: Check): boolean => ['missing', 'damaged', 'unread'].includes(check?.found ?? '');

async function readClosely(
  { dataset, holder, earlier }: Circumstances,
  remote: string,
  store: ObjectStore,
  copies: Map<string, Copy>,
  { checksum }: CheckOptions,
): Promise<[string, Copy][]> {
  const isHidden =
    checksum === 'new' &&
    !store.host &&
    [...copies.values()].some(({ state, files }) => state === 'whole' && !files);
  const isTouchedSince = isHidden ? await rewritesIn(store.path) : undefined;
  const isDue = ([key, copy]: [string, Copy]): boolean => {
    if (copy.state === 'damaged') return copy.files !== undefined;
    if (copy.state !== 'whole') return false;
    const check = earlier.keys.get(key);
    if (checksum === 'all' || check?.found === 'damaged' || check?.found === 'unread') return true;
    // Reading back over a network would double what a backup moves.
    return (
      checksum === 'new' &&
      (copy.files
        ? copy.by !== 'checksum'
        : !!isTouchedSince && (!check?.checksummed || isTouchedSince(check.checksummed)))
    );
  };
  const due = [...copies].filter(isDue);
  const unseen = due.flatMap(([key, { files }]) => (files ? [] : key));
  return [
    ...(await checksumCopies(dataset, store, due)),
    ...(unseen.length > 0 ? await readCopiesBack(dataset, holder, remote, unseen) : []),
  ];
}

async function judgeServer(
  { dataset, holder, earlier }: Circumstances,
  sibling: Sibling | undefined,
  keys: string[],
  { ask, sizes }: CheckOptions,
): Promise<Judgement> {
  const at = Date.now();
  const due = keys.filter((key) => sizes || ask(key, false) || isBad(earlier.keys.get(key)));
  const signed = sibling ? await checkSizesOnServer(dataset, holder, sibling, due) : new Map<string, Copy>();
  const open = due.filter((key) => !signed.has(key));
  const copies = new Map([...signed, ...(await checkSizesInPlace(dataset, holder, sibling, open))]);
  const all = [...copies.values()];
  if (all.some(({ state }) => state !== 'unchecked')) return { contact: { at }, copies };
  const [doubt] = all;
  const isSilent = doubt?.state === 'unchecked' && all.length === due.length;
  return { contact: isSilent ? { trouble: { state: 'unchecked', reason: doubt.reason } } : {}, copies };
}

/**
 * A RIA store that is read over HTTP can be checksummed only by its push address. That address is logged for every
 * clone, so it is used only by one that has looked into the store that way before.
 */
function storeToCheck(
  { dataset, earlier }: Circumstances,
  sibling: Sibling,
  keys: string[],
  { side, checksum }: CheckOptions,
): ObjectStore | null {
  const store = objectStoreOf(dataset, sibling, side);
  if (store || !earlier.disk) return store;
  const isDue = checksum !== 'none' || keys.some((key) => earlier.keys.get(key)?.found === 'damaged');
  const pushed = isDue ? objectStoreOf(dataset, sibling, 'push') : null;
  return pushed?.host ? pushed : null;
}

/** The web has a name, but is no sibling. */
async function checkBy(
  circumstances: Circumstances,
  sibling: Sibling | undefined,
  keys: string[],
  options: CheckOptions,
): Promise<Judgement> {
  const { dataset, holder, earlier } = circumstances;
  const remote = sibling?.name ?? holder.name;
  const store = sibling ? storeToCheck(circumstances, sibling, keys, options) : null;
  const judged = await (store
    ? judgeStore(circumstances, store, keys)
    : judgeServer(circumstances, sibling, keys, options));
  if (judged.contact.trouble) return judged;
  // git-annex may know of a store's layout that Lading does not, so it is asked for what seems missing too.
  const unseen = keys.filter(
    (key) =>
      (!judged.copies.has(key) || (store && judged.copies.get(key)?.state === 'missing')) &&
      (options.ask(key, !!store) || (!judged.copies.has(key) && isBad(earlier.keys.get(key)))),
  );
  if (unseen.length > 0) {
    const { contact, copies } = await askRemote(dataset, holder, remote, unseen);
    for (const [key, copy] of copies)
      if (copy.state === 'whole' || !judged.copies.has(key)) judged.copies.set(key, copy);
    if (judged.contact.at === undefined) judged.contact = contact;
  }
  if (store)
    for (const [key, copy] of await readClosely(circumstances, remote, store, judged.copies, options))
      judged.copies.set(key, copy);
  return judged;
}

function checkOf(copy: Copy, before: Check | undefined): Check | undefined {
  if (copy.state === 'missing' || copy.state === 'damaged') return { found: copy.state, at: copy.at };
  if (copy.state === 'same-files') return { found: copy.state, at: Date.now() };
  if (copy.state === 'unchecked' && copy.isUnread) return { found: 'unread', at: Date.now() };
  if (copy.state !== 'whole') return isBad(before) ? before : undefined;
  const isAsBefore =
    copy.files?.every(({ changed }) => changed < (before?.checksummed ?? 0)) ?? copy.by !== 'checksum';
  const checksummed =
    (isAsBefore ? before?.checksummed : undefined) ?? (copy.by === 'checksum' ? copy.at : undefined);
  return { found: copy.by, at: copy.at, checksummed };
}

/** Keeps what was found, for queries. A failed attempt leaves the earlier findings as they were. */
export async function remember(
  dataset: Dataset,
  { uuid }: Holder,
  { contact, copies }: Judgement,
  earlier?: Checks,
): Promise<void> {
  const changes = [...(contact.trouble ? [] : copies)].map(([key, copy]): [string, Check | undefined] => [
    key,
    checkOf(copy, earlier?.keys.get(key)),
  ]);
  await recordChecks(dataset, { uuid }, contact, changes);
}

/**
 * Looks at one holder's copies now. A key is left out if nothing was found out about it.
 * Of several ways to a storage, one may be closed while another is open.
 */
export async function checkHolder(
  dataset: Dataset,
  holder: Holder,
  keys: string[],
  options: CheckOptions,
): Promise<Judgement> {
  const earlier = await readChecks(dataset, { uuid: holder.uuid });
  const circumstances = { dataset, holder, earlier, deleted: options.deleted };
  const enabled = holder.siblings.filter(isEnabled);
  const copies = new Map<string, Copy>();
  let contact: Contact | undefined;
  for (const sibling of enabled.length > 0 ? enabled : [undefined]) {
    const open = keys.filter((key) => copies.get(key)?.state !== 'whole');
    if (contact && !contact.trouble && open.length === 0) break;
    const judged = await checkBy(circumstances, sibling, open, options).catch((error) =>
      failedJudgement(holder, open, error),
    );
    if (contact && judged.contact.trouble) continue;
    if (contact?.trouble) copies.clear();
    contact = judged.contact;
    for (const [key, copy] of judged.copies) copies.set(key, copy);
  }
  if (contact?.at === undefined && !contact?.trouble) return { contact: {}, copies };
  // That a copy is about to be deleted says nothing of it for later.
  const passing = [options.deleted && 'same-files', options.isUnlogged && 'missing'];
  const lasting = new Map([...copies].filter(([, { state }]) => !passing.includes(state)));
  await remember(dataset, holder, { contact, copies: lasting }, earlier);
  return { contact, copies };
}
