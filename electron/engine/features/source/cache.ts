import { randomBytes } from 'node:crypto';
import { mkdir, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import type { Dataset } from '../../model/dataset';
import { isAbandonedStaging } from '../../operations/install/staging';
import { digestOf } from '../../system/digest';
import { childrenIn, entryAt, namesIn, removeTree } from '../../system/files';
import { sourceCacheFolder } from '../../system/folders';
import { type StoredFile, storedFile } from '../../system/stored-file';

// A repository in the cache is built out of sight under a name of its own, and never changes afterwards. So a cancel
// leaves nothing, and two processes need no lock: at worst both fetch, and one copy ages away.

const MOST_BYTES = 2e9;
const MOST_REPOSITORIES = 100;
/** One that was used this recently may be being read by another process. */
const IN_USE_MS = 60_000;

const note = z.object({ url: z.string(), time: z.number(), bytes: z.number() });

export interface Cached extends z.infer<typeof note> {
  root: string;
  lastUsed: number;
}

const notePath = (root: string): string => join(root, '.git', 'lading-source.json');
const noteOf = (root: string): StoredFile<z.infer<typeof note>> =>
  storedFile(notePath(root), 1, note, { url: '', time: 0, bytes: 0 });
const prefixOf = (key: string): string => `${digestOf(key).slice(0, 24)}-`;

function bytesIn(folder: string): number {
  return childrenIn(folder).reduce((sum, child) => {
    const path = join(folder, child.name);
    return sum + (child.isDirectory() ? bytesIn(path) : (entryAt(path)?.size ?? 0));
  }, 0);
}

/** One whose note is missing or cannot be read has no `url`. */
async function listCache(prefix = ''): Promise<Cached[]> {
  const names = (await namesIn(sourceCacheFolder())).filter(
    (name) => name.startsWith(prefix) && /^[\da-f]{24}-[\da-f]{8}$/.test(name),
  );
  return Promise.all(
    names.map(async (name) => {
      const root = join(sourceCacheFolder(), name);
      const noted = await noteOf(root)
        .read()
        .catch(() => ({ url: '', time: 0, bytes: 0 }));
      return { ...noted, root, lastUsed: entryAt(notePath(root))?.mtimeMs ?? 0 };
    }),
  );
}

/** The newest repository for `key`, which then counts as just used. */
export async function findCached(key: string): Promise<Cached | undefined> {
  const [newest] = (await listCache(prefixOf(key))).filter(({ url }) => url).sort((a, b) => b.time - a.time);
  // A cache that cannot be written can still be read.
  if (newest) await utimes(notePath(newest.root), new Date(), new Date()).catch(() => {});
  return newest;
}

/** For its user alone: a history may be private, and its address may hold a token. */
export async function makeCacheFolder(): Promise<void> {
  await mkdir(sourceCacheFolder(), { recursive: true, mode: 0o700 });
}

export const newCacheFolder = (key: string): string =>
  join(sourceCacheFolder(), prefixOf(key) + randomBytes(4).toString('hex'));

/** The last step of building a repository. */
export async function noteSource(clone: Dataset, url: string, time: number): Promise<void> {
  const bytes = bytesIn(clone.gitDir);
  await noteOf(clone.root).update(() => ({ url, time, bytes }));
}

/** Its note goes first, so that nobody takes what is left for whole. */
async function evict(root: string): Promise<void> {
  await removeTree(notePath(root));
  await removeTree(root);
}

/** Deletes what was used longest ago until the cache is within its bounds, and whatever a killed Lading left. */
export async function trimCache(): Promise<void> {
  const folder = sourceCacheFolder();
  for (const name of (await namesIn(folder)).filter(isAbandonedStaging)) await removeTree(join(folder, name));
  const all = (await listCache()).sort((a, b) => b.lastUsed - a.lastUsed);
  let bytes = 0;
  for (const [index, one] of all.entries()) {
    bytes += one.bytes;
    const isSurplus = !one.url || bytes > MOST_BYTES || index >= MOST_REPOSITORIES;
    if (isSurplus && Date.now() - one.lastUsed > IN_USE_MS) await evict(one.root);
  }
}
