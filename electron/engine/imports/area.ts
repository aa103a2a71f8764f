import { area } from '../define-area';

export const importsArea = area(async () => (await import('@shared/contract/imports')).importsMethods, {
  'import.table': async () => (await import('../features/import/table')).describeTable,
  'import.plan': async () => (await import('./plan')).planImport,
  'import.addUrls': async () => (await import('./add-urls')).addUrls,
  'import.addUrl': async () => (await import('../features/import/add-url')).addUrl,
});
