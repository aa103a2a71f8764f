import { feature } from '../../runtime/feature';

export const mergeFeature = feature(async () => (await import('@shared/contract/merge')).mergeMethods, {
  'merge.settle': async () => (await import('./unfinished')).settleConflict,
  'merge.abort': async () => (await import('./unfinished')).abortMerge,
});
