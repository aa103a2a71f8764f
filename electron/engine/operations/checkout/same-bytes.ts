import { createReadStream, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { linkedKey } from '../../annex/links';
import { uneditedObjectPath } from '../../annex/objects';
import { describeFiles } from '../../annex/tracked-files';
import { blobHash, blobId, convertedIds } from '../../git/hash-object';
import type { GitEntry } from '../../git/objects';
import type { Dataset } from '../../model/dataset';
import { holdsKey } from '../../model/status/same-content';
import { entryAt } from '../../system/files';
import { native } from '../../system/raw-bytes';
import { blockedAbove } from './work-tree';

const READ_AT_ONCE = 1 << 20;
const BREATHE_EVERY = 2000;

async function isBlob(file: string, size: number, id: string): Promise<boolean> {
  if (size <= READ_AT_ONCE) return blobId(readFileSync(native(file)), id) === id;
  const hash = blobHash(size, id);
  for await (const chunk of createReadStream(native(file))) hash.update(chunk);
  return hash.digest('hex') === id;
}

/**
 * The versions that the disk holds at their paths, each with its key if that is how it was recognised.
 * Every byte is read: git's status trusts sizes and times, and passes over the files that it was told to.
 */
export async function versionsOnDisk(
  dataset: Dataset,
  versions: GitEntry[],
): Promise<Map<GitEntry, string | null>> {
  const held = new Map<GitEntry, string | null>();
  const others: GitEntry[] = [];
  for (const [at, version] of versions.entries()) {
    const { path, id } = version;
    const file = join(dataset.root, path);
    const entry = blockedAbove(dataset, path) ? undefined : entryAt(file);
    const isLink = entry?.isSymbolicLink();
    if (isLink && blobId(readlinkSync(native(file), 'buffer'), id) === id) held.set(version, null);
    else if (entry?.isFile() && entry.size <= READ_AT_ONCE && (await isBlob(file, entry.size, id)))
      held.set(version, null);
    else if (isLink || entry?.isFile()) others.push(version);
    if (at % BREATHE_EVERY === BREATHE_EVERY - 1) await breathe();
  }
  const texts: GitEntry[] = [];
  for (const [at, { key, size, link }] of (await describeFiles(dataset, others, () => {})).entries()) {
    const version = others[at] as GitEntry;
    const file = join(dataset.root, version.path);
    const entry = entryAt(file);
    if (key && linkedKey(file) === key) held.set(version, null);
    else if (key && (await holdsKey(dataset, file, key))) held.set(version, key);
    else if (key || link || !entry?.isFile()) continue;
    else if (entry.size === size && (await isBlob(file, size, version.id))) held.set(version, null);
    else texts.push(version);
  }
  const ids = await convertedIds(
    dataset,
    texts.map(({ path }) => path),
  );
  for (const [at, version] of texts.entries()) if (ids[at] === version.id) held.set(version, null);
  return held;
}

/** As `versionsOnDisk`, without the unlocked files that are the only place where this clone has their content. */
export async function replaceableOnDisk(
  dataset: Dataset,
  versions: GitEntry[],
): Promise<Map<GitEntry, string | null>> {
  const held = await versionsOnDisk(dataset, versions);
  for (const [version, key] of held)
    if (key && !(await uneditedObjectPath(dataset, key, true))) held.delete(version);
  return held;
}
