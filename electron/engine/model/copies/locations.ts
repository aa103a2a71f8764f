import { keyLogPath, readBranchFiles } from '../../annex/branch';
import { parsePresenceLog } from '../../annex/logs';
import type { Dataset } from '../dataset';
import { type Holder, readSiblings, type Siblings } from '../siblings/siblings';

/** For each key, the other holders that the location log names. Dead ones and this clone are left out. */
export async function otherHolders(
  dataset: Dataset,
  keys: Iterable<string>,
  known?: Siblings,
): Promise<Map<string, Holder[]>> {
  const paths = new Map([...keys].map((key) => [key, keyLogPath(key, '.log')]));
  const [siblings, logs] = await Promise.all([
    known ?? readSiblings(dataset),
    readBranchFiles(dataset, [...paths.values()]),
  ]);
  const holders = new Map<string, Holder[]>();
  for (const [key, path] of paths) {
    const found = parsePresenceLog(logs.get(path)).map(siblings.holder);
    holders.set(
      key,
      found.filter((holder) => !holder.here && holder.trust !== 'dead'),
    );
  }
  return holders;
}

/** git-annex does not count an untrusted copy, and neither does Lading. */
export function counts(holder: Holder): boolean {
  return holder.trust === 'trusted' || holder.trust === 'semitrusted';
}

export async function urlsOf(dataset: Dataset, key: string): Promise<string[]> {
  const path = keyLogPath(key, '.log.web');
  const urls = parsePresenceLog((await readBranchFiles(dataset, [path])).get(path));
  // A leading colon marks a URL that a special remote claimed.
  return [...new Set(urls.map((url) => url.replace(/^:/, '')))];
}

export const namesOf = (holders: Holder[]): string => holders.map(({ name }) => name).join(', ');
