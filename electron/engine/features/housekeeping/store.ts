import { join } from 'node:path';
import { keySize } from '../../annex/keys';
import { objectPath, storedKeys } from '../../annex/objects';
import type { Dataset } from '../../model/dataset';
import { entryAt } from '../../system/files';

/** The content that is this clone's own. An ephemeral clone links to its source's annex, and owns none. */
export async function ownKeys(dataset: Dataset): Promise<Set<string>> {
  return entryAt(join(dataset.commonDir, 'annex'))?.isSymbolicLink() ? new Set() : storedKeys(dataset);
}

export function storedSize(dataset: Dataset, key: string): number {
  return keySize(key) ?? entryAt(objectPath(dataset, key) ?? '')?.size ?? 0;
}
