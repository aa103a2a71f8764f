import { area } from '../runtime/feature';

export const riaArea = area(async () => (await import('@shared/contract/ria')).riaMethods, {
  'sibling.createRia': async () => (await import('../operations/create-sibling/ria')).createRiaSibling,
  'ria.browse': async () => (await import('../features/ria/browse')).browseStore,
  'ria.versions': async () => (await import('../features/ria/browse')).storedVersions,
  'ria.siblings': async () => (await import('../features/ria/siblings')).listStorageSiblings,
  'ria.pack': async () => (await import('../features/ria/pack')).packIntoArchive,
});
