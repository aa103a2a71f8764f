import { createHash, type Hash } from 'node:crypto';
import { argumentBatches } from '../system/arguments';
import { gitText } from './git';
import { hashOfId } from './hashes';
import { envWithoutFilters } from './no-filters';
import type { WorkTree } from './repository';

/** A hash of the kind that made the id `like`, ready for the bytes of a blob. */
export function blobHash(size: number, like: string): Hash {
  return createHash(hashOfId(like)).update(`blob ${size}\0`);
}

/** The id that git gives these bytes, in the hash of the id `like`. */
export function blobId(bytes: Buffer, like: string): string {
  return blobHash(bytes.length, like).update(bytes).digest('hex');
}

/** The ids of files after git's own conversions, such as that of line ends. No filter runs, and nothing is stored. */
export async function convertedIds(dataset: WorkTree, paths: string[]): Promise<string[]> {
  const ids: string[] = [];
  for (const batch of paths.length > 0 ? argumentBatches(paths) : []) {
    const env = await envWithoutFilters(dataset);
    ids.push(...(await gitText(dataset, ['hash-object', '--', ...batch], { env })).split('\n'));
  }
  return ids;
}
