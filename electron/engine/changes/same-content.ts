import { createHash, getHashes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { LRUCache } from 'lru-cache';
import { keyOfPointer, keySize, POINTER_LIMIT } from '../annex/keys';
import { objectPath } from '../annex/objects';
import type { Dataset } from '../datasets/dataset';
import { task } from '../jobs/task';
import { entryAt, stampOf } from '../system/files';

async function digestOf(file: string, algorithm: string): Promise<string> {
  const hash = createHash(algorithm);
  for await (const chunk of createReadStream(file, { signal: task().signal, highWaterMark: 1 << 20 }))
    hash.update(chunk);
  return hash.digest('hex');
}

async function compare(dataset: Dataset, file: string, size: number, key: string): Promise<boolean> {
  if (size <= POINTER_LIMIT && keyOfPointer(await readFile(file, 'utf8')) === key) return true;
  if ((keySize(key) ?? size) !== size) return false;
  const [, backend = '', checksum] = /^([A-Z0-9_]+?)E?-.*?-([0-9a-f]{32,})/.exec(key) ?? [];
  const algorithm = backend.toLowerCase().replace('_', '-');
  if (getHashes().includes(algorithm)) return (await digestOf(file, algorithm)) === checksum;
  const stored = objectPath(dataset, key);
  return stored !== null && (await digestOf(file, 'sha256')) === (await digestOf(stored, 'sha256'));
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
