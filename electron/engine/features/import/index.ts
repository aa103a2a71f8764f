import { feature } from '../../runtime/feature';

export const importFeature = feature(async () => (await import('@shared/contract/import')).importMethods, {
  'import.table': async () => (await import('./table')).describeTable,
  'import.plan': async () => (await import('../../operations/import/plan')).planImport,
  'import.addUrls': async () => (await import('../../operations/import/add-urls')).addUrls,
  'import.addUrl': async () => (await import('./add-url')).addUrl,
});
