import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { type Dataset, datasetAt } from '../../model/dataset';
import { type Change, scanDataset } from '../../model/status/scan';
import { entryAt, namesNow } from '../../system/files';

// The window counts a hierarchy's changes after every change, and again every few seconds. git takes a process for each dataset.

/** Beyond this many entries git is the quicker one to look. */
const WALK_LIMIT = 3000;
/** The coarsest file systems keep times to two seconds, so a newer time proves nothing. */
const SETTLED_MS = 2500;
const HEAD_STATE = ['HEAD', 'logs/HEAD', 'refs/heads', 'packed-refs', 'reftable'];

/** Differs whenever the dataset's status may; `null` if it is too large to walk, or has only just changed. */
function fingerprint({ root, gitDir, commonDir }: Dataset): string | null {
  const hash = createHash('sha1');
  let newest = 0;
  let room = WALK_LIMIT;
  const note = (path: string): boolean => {
    const entry = entryAt(path);
    hash.update(`${path}\0${entry?.ino}:${entry?.size}:${entry?.mtimeMs}:${entry?.ctimeMs}\0`);
    newest = Math.max(newest, entry?.ctimeMs ?? 0);
    return entry?.isDirectory() ?? false;
  };
  for (const name of [...HEAD_STATE, 'index']) note(join(gitDir, name));
  for (const name of ['config', 'info/exclude']) note(join(commonDir, name));
  const folders = [root];
  for (const folder of folders) {
    const names = namesNow(folder);
    const inner = folder !== root && names.includes('.git') ? datasetAt(folder) : null;
    if (inner) for (const name of HEAD_STATE) note(join(inner.gitDir, name));
    else room -= names.length;
    if (room < 0) return null;
    for (const name of inner ? [] : names)
      if (name !== '.git' && note(`${folder}/${name}`)) folders.push(`${folder}/${name}`);
  }
  return Date.now() - newest > SETTLED_MS ? hash.digest('hex') : null;
}

// Entries expire because a user's own ignore rules are not part of the fingerprint.
const scans = new LRUCache<string, { print: string; changes: Change[] }>({ max: 20_000, ttl: 600_000 });

/** As `scanDataset`, but it starts no process for a small dataset in which nothing was touched. */
export async function scanCached(dataset: Dataset): Promise<Change[]> {
  await breathe();
  let print: string | null = null;
  try {
    print = fingerprint(dataset);
  } catch {
    // A folder that vanished or cannot be read is for git to judge.
  }
  const known = scans.get(dataset.root);
  if (known && known.print === print) return known.changes;
  const changes = await scanDataset(dataset);
  if (print) scans.set(dataset.root, { print, changes });
  return changes;
}
