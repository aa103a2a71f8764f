import { join } from 'node:path';
import { cacheFolder } from '../../system/folders';
import { sweepScratch } from '../../system/scratch-folders';

export const THROWAWAY = 'lading-clone';

/** The temporary folder is often small, and kept in memory. */
export const verifyFolder = (): string => join(cacheFolder(), 'verify');

/** A clone that a crash left may be large, and the next verification a long way off. */
export function sweepThrowaways(): Promise<void> {
  return sweepScratch(verifyFolder(), THROWAWAY);
}
