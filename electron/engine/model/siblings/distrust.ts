import type { AnnexRepository } from './siblings';

/** Options for `drop`: git-annex takes a trusted remote's word without looking, and Lading always looks. */
export function distrust(places: Iterable<AnnexRepository>): string[] {
  const trusted = [...places].filter(({ trust }) => trust === 'trusted');
  return [...new Set(trusted.map(({ uuid }) => `--semitrust=${uuid}`))];
}
