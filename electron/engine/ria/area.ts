import { area } from '../define-area';

export const riaArea = area(async () => (await import('@shared/contract/ria')).riaMethods, {
  'sibling.createRia': async () => (await import('./create')).createRiaSibling,
  'ria.browse': async () => (await import('./browse')).browseStore,
  'ria.versions': async () => (await import('./browse')).storedVersions,
  'ria.siblings': async () => (await import('../features/ria/siblings')).listStorageSiblings,
  'ria.pack': async () => (await import('./pack')).packIntoArchive,
});
