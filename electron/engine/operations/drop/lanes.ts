import type { Droppable } from '../../annex/drop';
import { readConfig } from '../../git/config';
import { isUrl } from '../../model/copies/copy';
import type { Dataset } from '../../model/dataset';
import { inventoryOf } from '../../model/inventory';
import { type Holder, isEnabled, type Sibling } from '../../model/siblings/siblings';
import { addTo } from '../../runtime/groups';

// git-annex asks for a copy while it holds the content's lock, so that two clones cannot each rely on the other.
// No earlier check can stand in for that. The waits can overlap, though, and processes cost less than its `--jobs`.

const MOST_LANES = 12;
/** A process is worth its start for this many questions to a distant server. */
const KEYS_FOR_A_LANE = 12;
const JOBS_FOR_UNLOCKED = 6;

/** What one process of git-annex drops. */
export interface Lane<T> {
  items: T[];
  jobs?: number;
}

const isWebServer = ({ address, special }: Sibling): boolean =>
  address.kind === 'http' ||
  (address.kind === 'ria' && address.url.startsWith('ria+http')) ||
  ['S3', 'webdav'].includes(special?.type ?? '');

/** Others are quick, as a folder is, or would open a connection or ask for a passphrase in each process. */
function bearsMany(holder: Holder): boolean {
  const ways = holder.siblings.filter(isEnabled);
  const isEncrypted = ways.some(({ special }) => (special?.settings.encryption ?? 'none') !== 'none');
  return !isEncrypted && (isUrl(holder) || ways.every(isWebServer));
}

/** Shares out items whose copies git-annex has to verify in `relied`. All files of one content are in one lane. */
export async function lanesFor<T extends Droppable>(
  dataset: Dataset,
  items: T[],
  relied: Holder[],
): Promise<Lane<T>[]> {
  if (items.length < 2 * KEYS_FOR_A_LANE || !relied.every(bearsMany)) return [{ items }];
  const [files, config] = await Promise.all([inventoryOf(dataset), readConfig(dataset)]);
  // Only one process may rewrite the index, which a drop does for an unlocked file and on a branch that hides files.
  if (config.get('annex.adjustedbranchrefresh')) return [{ items, jobs: JOBS_FOR_UNLOCKED }];
  const unlocked = new Set(files.flatMap(({ key, link }) => (key && !link ? key : [])));
  const lanes = Math.min(MOST_LANES, Math.floor(items.length / KEYS_FOR_A_LANE));
  const laneOf = new Map(items.map(({ key }, at) => [key, unlocked.has(key) ? -1 : at % lanes]));
  const shares = new Map<number | undefined, T[]>();
  for (const item of items) addTo(shares, laneOf.get(item.key), item);
  return [...shares].map(([lane, own]) => ({
    items: own,
    jobs: lane === -1 ? JOBS_FOR_UNLOCKED : undefined,
  }));
}
