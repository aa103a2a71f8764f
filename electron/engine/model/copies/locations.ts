import { keyLogPath, readBranchFiles, readUnfetched } from '../../annex/branch';
import { isDeadKey, parsePresenceLog } from '../../annex/logs';
import { readUrlLogs } from '../../annex/url-logs';
import { throwIfCancelled } from '../../runtime/task';
import type { Dataset } from '../dataset';
import { type Holder, readSiblings, type Siblings } from '../siblings/siblings';

/** What the location log says of a key. */
export interface Location {
  /** Dead ones and this clone are left out. */
  holders: Holder[];
  /** Someone has had the content, and nobody has declared it lost. */
  isExpected: boolean;
  /** This clone has the content, or has had it. */
  wasHere: boolean;
}

/** The logs of the repositories in `gitDirs` are taken in as a fetch would take them, where they can be read. */
export async function readLocations(
  dataset: Dataset,
  keys: Iterable<string>,
  known?: Siblings,
  gitDirs: string[] = [],
): Promise<Map<string, Location>> {
  const paths = new Map([...keys].map((key) => [key, keyLogPath(key, '.log')]));
  const [siblings, logs] = await Promise.all([
    known ?? readSiblings(dataset),
    readBranchFiles(dataset, [...paths.values()]),
  ]);
  for (const gitDir of gitDirs) {
    const newer = await readUnfetched(dataset, gitDir, [...paths.values()]).catch(throwIfCancelled);
    for (const [path, text] of newer ?? []) logs.set(path, `${logs.get(path) ?? ''}\n${text}`);
  }
  const locations = new Map<string, Location>();
  for (const [key, path] of paths) {
    const log = logs.get(path);
    const found = parsePresenceLog(log).map(siblings.holder);
    locations.set(key, {
      holders: found.filter((holder) => !holder.here && holder.trust !== 'dead'),
      isExpected: found.some(({ trust }) => trust !== 'dead') || (log !== undefined && !isDeadKey(log)),
      wasHere: !!siblings.here && !!log?.includes(siblings.here),
    });
  }
  return locations;
}

/** For each key, where a get could try. Whether a copy is really there is for `readCopies` to say. */
export async function otherHolders(
  dataset: Dataset,
  keys: Iterable<string>,
  known?: Siblings,
): Promise<Map<string, Holder[]>> {
  return new Map(
    [...(await readLocations(dataset, keys, known))].map(([key, { holders }]) => [key, holders]),
  );
}

export async function urlsOf(dataset: Dataset, key: string): Promise<string[]> {
  const urls = (await readUrlLogs(dataset, [key])).get(key) ?? [];
  // A leading colon marks a URL that a special remote claimed.
  return [...new Set(urls.map((url) => url.replace(/^:/, '')))];
}

export const namesOf = (holders: Holder[]): string => holders.map(({ name }) => name).join(', ');
