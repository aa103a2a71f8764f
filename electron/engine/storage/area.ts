import { area } from '../runtime/feature';

export const storageArea = area(async () => (await import('@shared/contract/storage')).storageMethods, {
  'storage.safety': async () => (await import('../features/storage/safety')).assessSafety,
  'storage.losses': async () => (await import('../features/storage/losses')).previewLosses,
  'storage.free': async () => (await import('../features/storage/free')).freeSpace,
  'storage.keepStashes': async () => (await import('../features/storage/keep-stashes')).keepStashes,
  'dataset.uninstall': async () => (await import('../features/dataset/uninstall')).uninstallDatasets,
  'dataset.remove': async () => (await import('../features/dataset/remove')).removeDatasets,
});
