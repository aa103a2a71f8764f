import { feature } from '../../runtime/feature';

export const storageFeature = feature(async () => (await import('@shared/contract/storage')).storageMethods, {
  'storage.safety': async () => (await import('./safety')).assessSafety,
  'storage.losses': async () => (await import('./losses')).previewLosses,
  'storage.free': async () => (await import('./free')).freeSpace,
  'storage.acceptLoss': async () => (await import('./accept-loss')).acceptLoss,
  'storage.keepStashes': async () => (await import('./keep-stashes')).keepStashes,
});
