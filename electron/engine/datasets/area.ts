import { area } from '../runtime/feature';

export const datasetsArea = area(async () => (await import('@shared/contract/dataset')).datasetsMethods, {
  'dataset.info': async () => (await import('../features/dataset/info')).datasetInfo,
  'dataset.subdataset': async () => (await import('../features/dataset/info')).subdatasetInfo,
  'dataset.clearLock': async () => (await import('../features/dataset/clear-lock')).clearLock,
});
