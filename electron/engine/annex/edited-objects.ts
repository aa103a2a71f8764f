import type { Stats } from 'node:fs';
import { dirname } from 'node:path';
import { LRUCache } from 'lru-cache';
import { stampOf, targetAt } from '../system/files';
import { matchesKey } from './checksums';
import { keySize } from './keys';

// With `annex.thin` an unlocked file and its object are one file, so an edit leaves other bytes under the saved key.

const verdicts = new LRUCache<string, boolean>({ max: 200_000 });
const question = (file: string, key: string): string => `${stampOf(file)} ${key}`;

/** git-annex protects every object from writing, unless it shares it with an unlocked file or the disk has no modes. */
export const isWritable = ({ mode }: Stats): boolean => (mode & 0o200) !== 0;

const hasOtherSize = ({ size }: Stats, key: string): boolean => (keySize(key) ?? size) !== size;

/** An object's folder gets its time when the object arrives, so a later time shows a write since. */
const isWrittenSince = (file: string, { mtimeMs }: Stats): boolean =>
  mtimeMs > (targetAt(dirname(file))?.mtimeMs ?? 0);

/** What can be told without reading the object: by its size, or by an earlier `isEdited`. */
export function isKnownEdited(file: string, stats: Stats, key: string): boolean {
  return hasOtherSize(stats, key) || (verdicts.size > 0 && verdicts.get(question(file, key)) === true);
}

/** Whether an object no longer is what its key names. It is read only if its time is suspect, or if `thorough`. */
export async function isEdited(file: string, stats: Stats, key: string, thorough = false): Promise<boolean> {
  if (isKnownEdited(file, stats, key)) return true;
  const written = isWrittenSince(file, stats);
  if (!written && !thorough) return false;
  const asked = question(file, key);
  // A key without a checksum can only be doubted, where the object is a file that someone may edit.
  const edited =
    verdicts.get(asked) ?? !((await matchesKey(file, key, null)) ?? !(written && stats.nlink > 1));
  verdicts.set(asked, edited);
  return edited;
}
