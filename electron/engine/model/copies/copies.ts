import { archivesOf } from '../../annex/archive-keys';
import { keySize } from '../../annex/keys';
import { objectPath } from '../../annex/objects';
import { targetAt } from '../../system/files';
import type { Dataset } from '../dataset';
import { type Holder, isEnabled, readSiblings, type Siblings } from '../siblings/siblings';
import { type Checks, readChecks } from './checks';
import { type Copy, counts, isReachable, mayRemain, unreadCopy, withoutTwins } from './copy';
import { repositoryAt } from './history-in-folder';
import { judgeStore } from './judge';
import { readLocations } from './locations';
import { localStoresOf } from './object-store';

/** Where a key's content is, outside this clone. */
export interface Whereabouts {
  copies: Copy[];
  /** Someone has had the content, and nobody has declared it lost. */
  isExpected: boolean;
}

export interface CopyOptions {
  siblings?: Siblings;
  /** Folders that are about to be deleted, this clone among them. Nothing counts that lies in them. */
  deleted?: string[];
}

/** What the last job that looked found, if one did. */
function remembered(holder: Holder, key: string, { keys, trouble }: Checks): Copy {
  const check = keys.get(key);
  if (check?.found === 'missing' || check?.found === 'damaged')
    return { state: check.found, at: check.at, holder };
  if (check?.found === 'same-files') return { state: check.found, holder };
  if (trouble) return { ...trouble, holder };
  if (check?.found === 'unread') return unreadCopy(holder);
  return check ? { state: 'whole', by: check.found, at: check.at, holder } : { state: 'recorded', holder };
}

/** One holder's copies, without a network. Of several ways to a storage, one may be closed while another is open. */
async function copiesAt(
  dataset: Dataset,
  holder: Holder,
  keys: string[],
  deleted?: string[],
): Promise<Map<string, Copy>> {
  const earlier = await readChecks(dataset, { uuid: holder.uuid });
  const stores = isReachable(holder) || !earlier.store ? localStoresOf(dataset, holder) : [earlier.store];
  const hasOtherWay = holder.siblings.filter(isEnabled).length > stores.length;
  const copies = new Map<string, Copy>();
  let { trouble } = earlier;
  for (const store of stores) {
    const open = keys.filter((key) => copies.get(key)?.state !== 'whole');
    const judged = await judgeStore({ dataset, holder, earlier, deleted }, store, open);
    if (judged.contact.trouble && (hasOtherWay || copies.size > 0)) continue;
    trouble = judged.contact.trouble;
    for (const key of open)
      copies.set(key, judged.copies.get(key) ?? remembered(holder, key, { ...earlier, trouble }));
  }
  return new Map(keys.map((key) => [key, copies.get(key) ?? remembered(holder, key, earlier)]));
}

/** The keys that the location log names for each holder. */
export function keysByHolder(logged: Iterable<[key: string, holders: Holder[]]>): Map<Holder, string[]> {
  const keys = new Map<Holder, string[]>();
  for (const [key, holders] of logged)
    for (const holder of holders) if (!keys.get(holder)?.push(key)) keys.set(holder, [key]);
  return keys;
}

/** Whether a key's content is here, with the size that it should have. */
export function isHereWhole(dataset: Dataset, key: string): boolean {
  const object = objectPath(dataset, key);
  const size = object ? targetAt(object)?.size : undefined;
  return size !== undefined && size === (keySize(key) ?? size);
}

export const holdsArchives = ({ siblings }: Holder): boolean =>
  siblings.some(({ special }) => special?.type === 'datalad-archives');

/** `datalad-archives` stores nothing. Its copy of a file is as good as the best copy of an archive that holds the file. */
export async function copiesInArchives(
  dataset: Dataset,
  holder: Holder,
  keys: string[],
  findCopies: (archives: string[]) => Promise<Map<string, Copy[]>>,
  isHere: (archive: string) => boolean | Promise<boolean>,
): Promise<Map<string, Copy>> {
  const archivesByKey = await archivesOf(dataset, keys);
  const archives = [...new Set(keys.flatMap((key) => archivesByKey.get(key) ?? []))];
  const found = await findCopies(archives);
  const here = new Set<string>();
  for (const archive of archives)
    if (!found.get(archive)?.some(counts) && (await isHere(archive))) here.add(archive);
  const copyOf = (key: string): Copy => {
    const own = archivesByKey.get(key) ?? [];
    const copies = own.flatMap((archive) => found.get(archive) ?? []).filter(mayRemain);
    const best = copies.find((copy) => counts(copy) && copy.state === 'whole') ?? copies.find(counts);
    if (!best && own.some((archive) => here.has(archive))) return { state: 'in-archive-here', holder };
    const doubt =
      copies[0] && `The archive that holds it is only in ${copies[0].holder.name}, which does not count.`;
    if (best) return { ...best, holder, files: undefined };
    return doubt
      ? { state: 'unchecked', reason: doubt, holder }
      : { state: 'missing', at: Date.now(), holder };
  };
  return new Map(keys.map((key) => [key, copyOf(key)]));
}

async function survey(
  dataset: Dataset,
  keys: Iterable<string>,
  options: CopyOptions & { siblings: Siblings; gitDirs?: string[] },
  members: ReadonlySet<string>,
): Promise<Map<string, Whereabouts>> {
  const { siblings, deleted } = options;
  const locations = await readLocations(dataset, keys, siblings, options.gitDirs);
  const found = new Map<Holder, Map<string, Copy>>();
  for (const [holder, held] of keysByHolder([...locations].map(([key, { holders }]) => [key, holders]))) {
    // An archive cannot lie in itself, whatever the logs say.
    const around = new Set([...members, ...held]);
    const findCopies = async (archives: string[]): Promise<Map<string, Copy[]>> => {
      const open = archives.filter((archive) => !members.has(archive));
      return copiesOnly(open.length > 0 ? await survey(dataset, open, options, around) : new Map());
    };
    const isHere = (archive: string): boolean => !deleted && isHereWhole(dataset, archive);
    found.set(
      holder,
      await (holdsArchives(holder)
        ? copiesInArchives(dataset, holder, held, findCopies, isHere)
        : copiesAt(dataset, holder, held, deleted)),
    );
  }
  return new Map(
    [...locations].map(([key, { holders, isExpected }]) => [
      key,
      { isExpected, copies: withoutTwins(holders.flatMap((holder) => found.get(holder)?.get(key) ?? [])) },
    ]),
  );
}

const copiesOnly = (found: Map<string, Whereabouts>): Map<string, Copy[]> =>
  new Map([...found].map(([key, { copies }]) => [key, copies]));

/**
 * Where else content is, without a network and without writing. A sibling in a folder is looked into now. Of any other,
 * what the last job saw is taken, or else the location log. `checkCopies` gives a job the same answer, fresh.
 */
export async function readWhereabouts(
  dataset: Dataset,
  keys: Iterable<string>,
  options: CopyOptions = {},
): Promise<Map<string, Whereabouts>> {
  const siblings = options.siblings ?? (await readSiblings(dataset));
  const found = await survey(dataset, keys, { ...options, siblings }, new Set());
  // A clone whose owner has freed or moved content has lost nothing: its own log says where that went.
  const lacking = keysByHolder(
    [...found].map(([key, { copies }]) => [
      key,
      copies.flatMap(({ state, holder }) => (state === 'missing' ? holder : [])),
    ]),
  );
  const gitDirs = [...lacking.keys()]
    .flatMap((holder) => localStoresOf(dataset, holder))
    .flatMap(({ kind, path }) => (kind === 'repository' && repositoryAt(path)?.commonDir) || []);
  if (gitDirs.length === 0) return found;
  const again = await survey(
    dataset,
    new Set([...lacking.values()].flat()),
    { ...options, siblings, gitDirs },
    new Set(),
  );
  return new Map([...found, ...again]);
}

export async function readCopies(
  dataset: Dataset,
  keys: Iterable<string>,
  options?: CopyOptions,
): Promise<Map<string, Copy[]>> {
  return copiesOnly(await readWhereabouts(dataset, keys, options));
}
