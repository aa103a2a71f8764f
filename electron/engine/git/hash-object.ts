import { createHash } from 'node:crypto';
import { argumentBatches } from '../system/arguments';
import { gitText } from './git';
import { hashOfId } from './hashes';
import { envWithoutFilters } from './no-filters';
import type { WorkTree } from './repository';

/** The id that git gives these bytes, in the hash of the id `like`. */
export function blobId(bytes: Buffer, like: string): string {
  return createHash(hashOfId(like)).update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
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
