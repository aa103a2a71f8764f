import { feature } from '../../runtime/feature';

// Lading's own update never leaves a merge half done. These are for what git or DataLad left.

export const mergeFeature = feature(async () => (await import('@shared/contract/merge')).mergeMethods, {
  'merge.settle': async () => (await import('./settle')).settleConflict,
  'merge.continue': async () => (await import('./continue')).continueUnfinished,
  'merge.abort': async () => (await import('./abort')).abortUnfinishedOperation,
});
