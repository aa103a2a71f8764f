import { area } from '../runtime/feature';

export const updateArea = area(async () => (await import('@shared/contract/update')).updateMethods, {
  'dataset.update': async () => (await import('../features/dataset/update/update')).updateDataset,
  'merge.settle': async () => (await import('../features/merge/unfinished')).settleConflict,
  'merge.abort': async () => (await import('../features/merge/unfinished')).abortMerge,
});
