import { area } from '../define-area';

export const storageArea = area(async () => (await import('@shared/contract/storage')).storageMethods, {
  'storage.safety': async () => (await import('./safety')).assessSafety,
  'storage.losses': async () => (await import('../features/storage/losses')).previewLosses,
  'storage.free': async () => (await import('./free')).freeSpace,
  'storage.keepStashes': async () => (await import('../features/storage/keep-stashes')).keepStashes,
  'dataset.uninstall': async () => (await import('../features/dataset/uninstall')).uninstallDatasets,
  'dataset.remove': async () => (await import('./remove')).removeDatasets,
});
