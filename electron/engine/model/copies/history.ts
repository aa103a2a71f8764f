import type { Problem } from '@shared/errors';
import { toProblem } from '@shared/errors';
import { throwIfCancelled } from '../../runtime/task';
import { targetAt } from '../../system/files';
import type { Dataset } from '../dataset';
import { folderOf, type GitAddress, placeOf } from '../siblings/address';
import { type Clone, readClone } from '../siblings/clone';
import { countCommits } from '../siblings/commits';
import { type GitSibling, gitSiblings } from '../siblings/configured';
import { ANNEX_BRANCH, isUserRef, lastSeen } from '../siblings/refspecs';
import { readChecks } from './checks';
import { type Look, lookIntoFolder, repositoryAt } from './history-in-folder';
import { lookOverSsh } from './history-over-ssh';

export type HistoryState =
  /** It was looked at just now, and has all that was recorded of it. */
  | 'seen'
  /** It lies across a network and was not asked. Its tips are the remote-tracking refs. */
  | 'recorded'
  /** It could not be looked at. */
  | 'unreachable'
  /** Its folder is not there: deleted, or on a disk that is not connected. */
  | 'missing'
  /** It was looked at, and is emptied, rewound, damaged, shallow or partial. Its tips are what it does have. */
  | 'lacking'
  /** It is this repository by another route, lies in it or in what is deleted, or borrows its objects from there. */
  | 'dependent';

/** What one git sibling has of a clone's history. */
export interface HistoryCopy {
  sibling: GitSibling;
  state: HistoryState;
  /** Its refs that count, by their names there. This clone may lack their objects. */
  refs: Map<string, string>;
  /** All that these ids reach is there. A walk passes over those that this clone lacks. */
  tips: string[];
  /** The same for its git-annex branch alone. This clone has them all. */
  annexTips: string[];
  /** Why it is `unreachable`. */
  problem?: Problem;
}

type Side = 'read' | 'push';

export interface HistoryOptions {
  /** Folders that are about to be deleted. Nothing counts that lies in them or borrows from them. */
  deleted?: string[];
  /** Reads and hashes every object, where otherwise it is enough that each is there. */
  verify?: boolean;
  /** Only these siblings. */
  only?: GitSibling[];
  /** Only this address of a sibling that has two. */
  side?: Side;
  /** Gets a sibling's refs as they are now, and fetches. `checkHistory` passes it; a query must not. */
  ask?(sibling: GitSibling, side: Side): Promise<Map<string, string>>;
}

/** `null` unless git would go to this very folder. A file is a bundle, which only git reads. */
function plainFolder({ config }: Clone, { settings }: GitSibling, address: GitAddress): string | null {
  const folder = folderOf(address);
  const isRewritten = config
    .keys()
    .some(
      (key) =>
        /^url\..*\.(push)?insteadof$/.test(key) &&
        config.all(key).some((start) => address.url.startsWith(start)),
    );
  return !folder || settings.vcs || isRewritten || targetAt(folder)?.isFile() ? null : folder;
}

function copyOf(
  sibling: GitSibling,
  state: HistoryState,
  { refs, shared }: Look = { refs: new Map() },
): HistoryCopy {
  const annex = refs.get(ANNEX_BRANCH);
  return {
    sibling,
    state,
    refs,
    tips: [...new Set([...refs.values(), ...(shared?.tips ?? [])])],
    annexTips: shared?.annexTips ?? (annex ? [annex] : []),
  };
}

async function lookAt(
  clone: Clone,
  sibling: GitSibling,
  side: Side,
  options: HistoryOptions,
): Promise<HistoryCopy> {
  const { deleted = [], verify = false, ask } = options;
  const address = (side === 'push' && sibling.pushAddress) || sibling.address;
  const recorded = lastSeen(clone, sibling);
  const folder = plainFolder(clone, sibling, address);
  let look: Look;
  if (folder) {
    if (!targetAt(folder) && !repositoryAt(folder)) return copyOf(sibling, 'missing');
    look = await lookIntoFolder(clone, folder, { deleted, verify });
    // The look stands, even where git cannot fetch.
    if (look.refs.size > 0) await ask?.(sibling, side).catch(throwIfCancelled);
  } else if (ask) {
    const refs = await ask(sibling, side);
    const place = address.kind === 'ssh' ? placeOf(address) : null;
    look = (place && (await lookOverSsh(clone.dataset, place, refs, { deleted, verify }))) ?? { refs };
  } else {
    const { trouble } = await readChecks(clone.dataset, { url: address.url });
    return trouble?.state === 'gone'
      ? copyOf(sibling, 'missing')
      : copyOf(sibling, 'recorded', { refs: recorded });
  }
  const copy = copyOf(sibling, look.fault ?? 'seen', look);
  const expected = [...recorded].flatMap(([ref, id]) => (isUserRef(ref) ? [id] : []));
  const isRewound = copy.state === 'seen' && (await countCommits(clone.dataset, expected, copy.tips)) > 0;
  return isRewound ? { ...copy, state: 'lacking' } : copy;
}

async function historyOn(clone: Clone, sibling: GitSibling, options: HistoryOptions): Promise<HistoryCopy> {
  const attempt = (side: Side): Promise<HistoryCopy> =>
    lookAt(clone, sibling, side, options).catch((error) => {
      throwIfCancelled();
      return { ...copyOf(sibling, 'unreachable'), problem: toProblem(error) };
    });
  const first = await attempt(options.side ?? 'read');
  const hasTwo = !options.side && sibling.pushAddress && sibling.pushAddress.url !== sibling.address.url;
  if (!hasTwo || first.state === 'seen' || first.state === 'recorded') return first;
  const second = await attempt('push');
  return second.state === 'seen' ? second : first;
}

/**
 * Where else a clone's history is: one answer for each git sibling. A sibling in a folder is looked into, without
 * writing; of any other, what was last seen is taken. Remote-tracking refs of a removed sibling count for nothing.
 */
export async function readHistory(clone: Clone, options: HistoryOptions = {}): Promise<HistoryCopy[]> {
  const copies: HistoryCopy[] = [];
  for (const sibling of options.only ?? gitSiblings(clone.siblings))
    copies.push(await historyOn(clone, sibling, options));
  return copies;
}

export const tipsOf = (copies: HistoryCopy[]): string[] => copies.flatMap(({ tips }) => tips);

export const annexTipsOf = (copies: HistoryCopy[]): string[] => copies.flatMap(({ annexTips }) => annexTips);

/** Whether some sibling has a commit, as far as can be told without a network. */
export async function isOnSibling(dataset: Dataset, commit: string): Promise<boolean> {
  const copies = await readHistory(await readClone(dataset));
  return (await countCommits(dataset, [commit], tipsOf(copies))) === 0;
}
