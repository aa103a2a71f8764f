import { join } from 'node:path';
import { cacheFolder } from '../../system/folders';
import { sweepScratch } from '../../system/scratch-folders';

export const THROWAWAY = 'lading-clone';
export const KEPT_OUTPUTS = 'lading-outputs';

/** The temporary folder is often small, and kept in memory. */
export const verifyFolder = (): string => join(cacheFolder(), 'verify');

/** A clone that a crash left may be large, and the next verification a long way off. */
export async function sweepThrowaways(): Promise<void> {
  for (const kind of [THROWAWAY, KEPT_OUTPUTS]) await sweepScratch(verifyFolder(), kind);
}
