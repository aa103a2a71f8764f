import { keyLogPath, readBranchFiles } from '../../annex/branch';
import { parsePresenceLog } from '../../annex/logs';
import type { Dataset } from '../dataset';
import { type AnnexRepository, type Repositories, readRepositories } from './siblings';

/** For each key, the other places that the location log says hold it. Dead ones and this clone are left out. */
export async function otherHolders(
  dataset: Dataset,
  keys: Iterable<string>,
  known?: Repositories,
): Promise<Map<string, AnnexRepository[]>> {
  const paths = new Map([...keys].map((key) => [key, keyLogPath(key, '.log')]));
  const [repositories, logs] = await Promise.all([
    known ?? readRepositories(dataset),
    readBranchFiles(dataset, [...paths.values()]),
  ]);
  const holders = new Map<string, AnnexRepository[]>();
  for (const [key, path] of paths) {
    const places = parsePresenceLog(logs.get(path)).map(repositories.get);
    holders.set(
      key,
      places.filter((place) => !place.here && place.trust !== 'dead'),
    );
  }
  return holders;
}

/** git-annex does not count an untrusted copy, and neither does Lading. */
export function counts(place: AnnexRepository): boolean {
  return place.trust === 'trusted' || place.trust === 'semitrusted';
}

export async function urlsOf(dataset: Dataset, key: string): Promise<string[]> {
  const path = keyLogPath(key, '.log.web');
  const urls = parsePresenceLog((await readBranchFiles(dataset, [path])).get(path));
  // A leading colon marks a URL that a special remote claimed.
  return [...new Set(urls.map((url) => url.replace(/^:/, '')))];
}
