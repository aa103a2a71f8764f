import { area } from '../define-area';

export const storageArea = area(async () => (await import('@shared/contract/storage')).storageMethods, {
  'storage.safety': async () => (await import('./safety')).assessSafety,
  'storage.losses': async () => (await import('./uninstall')).previewLosses,
  'storage.free': async () => (await import('./free')).freeSpace,
  'storage.keepStashes': async () => (await import('./unpushed')).keepStashes,
  'dataset.uninstall': async () => (await import('./uninstall')).uninstallDatasets,
  'dataset.remove': async () => (await import('./remove')).removeDatasets,
});
