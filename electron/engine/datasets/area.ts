import { area } from '../define-area';

export const datasetsArea = area(async () => (await import('@shared/contract/datasets')).datasetsMethods, {
  'dataset.info': async () => (await import('./info')).datasetInfo,
  'dataset.subdataset': async () => (await import('./info')).subdatasetInfo,
  'dataset.clearLock': async () => (await import('../features/dataset/clear-lock')).clearLock,
});
