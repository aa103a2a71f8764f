import { type Problem, toProblem } from '@shared/errors';
import type { Config } from '../../git/config';
import { listRemoteRefs } from '../../git/fetch';
import { listRefs } from '../../git/refs';
import { type Dataset, openDataset } from '../../model/dataset';
import { type CloneRequest, environmentFor, obtain } from '../../operations/install/obtain';
import { addressesOf } from '../../operations/install/sources';
import { task, throwIfCancelled } from '../../runtime/task';
import { Turns } from '../../runtime/turns';
import { type Cached, findCached, makeCacheFolder, newCacheFolder, noteSource, trimCache } from './cache';

/** A history in the cache. */
export interface Fetched {
  clone: Dataset;
  time: number;
  outdated?: Problem;
}

const turns = new Turns();

const opened = ({ root, time }: Cached): Fetched => ({ clone: openDataset(root), time });

async function fetchAnew(key: string, request: Omit<CloneRequest, 'destination'>): Promise<Fetched> {
  const destination = newCacheFolder(key);
  const time = Date.now();
  await makeCacheFolder();
  const clone = await obtain({ ...request, destination, showProgress: true }, (built, { url }) =>
    noteSource(built, url, time),
  );
  await trimCache().catch((error) => task().log(`The cache was not trimmed. ${toProblem(error).message}`));
  return { clone, time };
}

/** The branches and tags as one text. git-annex's branch moves often, and nothing is shown of it. */
function versionsIn(refs: Map<string, string>, branchPrefix: string): string {
  return [...refs]
    .filter(([ref]) => ref.startsWith(branchPrefix) || ref.startsWith('refs/tags/'))
    .map(([ref, id]) => `${ref.replace(branchPrefix, '')} ${id}`)
    .filter((line) => !/^(HEAD|(synced\/)?git-annex) /.test(line))
    .sort()
    .join('\n');
}

async function isCurrent({ root, url }: Cached, settings: Config): Promise<boolean> {
  const clone = openDataset(root);
  const theirs = await listRemoteRefs(clone, url, await environmentFor(settings, url), { once: true });
  const versions = versionsIn(theirs, 'refs/heads/');
  return versions !== '' && versions === versionsIn(await listRefs(clone), 'refs/remotes/origin/');
}

/** A source as it is now, or, if it cannot be asked, as it was last seen. */
export function fetchSource(source: string, settings: Config): Promise<Fetched> {
  const key = JSON.stringify(addressesOf(settings, source).map(({ url }) => url));
  return turns.take(key, async () => {
    const cached = await findCached(key);
    try {
      if (cached && (await isCurrent(cached, settings))) return opened(cached);
      return await fetchAnew(key, { sources: [source], settings });
    } catch (error) {
      throwIfCancelled();
      if (!cached) throw error;
      return { ...opened(cached), outdated: toProblem(error) };
    }
  });
}

/** A subdataset's commit never changes, so its sources are asked only once. */
export function fetchRecorded(
  commit: string,
  request: () => Promise<Omit<CloneRequest, 'destination'>>,
): Promise<Fetched> {
  return turns.take(commit, async () => {
    const cached = await findCached(commit);
    return cached ? opened(cached) : fetchAnew(commit, await request());
  });
}
