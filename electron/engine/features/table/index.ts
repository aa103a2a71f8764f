import { feature } from '../../runtime/feature';

export const tableFeature = feature(async () => (await import('@shared/contract/table')).tableMethods, {
  'table.compare': async () => (await import('./compare')).compareTable,
  'table.preview': async () => (await import('./preview')).previewTable,
});
