import { readFile } from 'node:fs/promises';
import { LRUCache } from 'lru-cache';
import { matchesKey } from '../../annex/checksums';
import { keyOfPointer, POINTER_LIMIT } from '../../annex/keys';
import { uneditedObjectPath } from '../../annex/objects';
import { entryAt, stampOf } from '../../system/files';
import { native } from '../../system/raw-bytes';
import type { Dataset } from '../dataset';

async function compare(dataset: Dataset, file: string, size: number, key: string): Promise<boolean> {
  if (size <= POINTER_LIMIT && keyOfPointer(await readFile(native(file), 'utf8')) === key) return true;
  return (await matchesKey(file, key, await uneditedObjectPath(dataset, key))) === true;
}

const verdicts = new LRUCache<string, boolean>({ max: 200_000 });

/** Whether an unlocked file still is what its key names. git-annex's filter would tell, but it writes to the annex. */
export async function holdsKey(dataset: Dataset, file: string, key: string): Promise<boolean> {
  const entry = entryAt(file);
  if (!entry?.isFile()) return false;
  const question = `${stampOf(file)} ${key}`;
  const verdict = verdicts.get(question) ?? (await compare(dataset, file, entry.size, key));
  verdicts.set(question, verdict);
  return verdict;
}
