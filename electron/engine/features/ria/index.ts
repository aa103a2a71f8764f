import { feature } from '../../runtime/feature';

export const riaFeature = feature(async () => (await import('@shared/contract/ria')).riaMethods, {
  'ria.browse': async () => (await import('./browse')).browseStore,
  'ria.versions': async () => (await import('./browse')).storedVersions,
  'ria.siblings': async () => (await import('./siblings')).listStorageSiblings,
  'ria.pack': async () => (await import('./pack')).packIntoArchive,
});
