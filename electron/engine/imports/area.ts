import { area } from '../runtime/feature';

export const importsArea = area(async () => (await import('@shared/contract/import')).importsMethods, {
  'import.table': async () => (await import('../features/import/table')).describeTable,
  'import.plan': async () => (await import('../operations/import/plan')).planImport,
  'import.addUrls': async () => (await import('../operations/import/add-urls')).addUrls,
  'import.addUrl': async () => (await import('../features/import/add-url')).addUrl,
});
