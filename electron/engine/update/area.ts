import { area } from '../define-area';

export const updateArea = area(async () => (await import('@shared/contract/update')).updateMethods, {
  'dataset.update': async () => (await import('./update')).updateDataset,
  'merge.settle': async () => (await import('./unfinished')).settleConflict,
  'merge.abort': async () => (await import('./unfinished')).abortMerge,
});
