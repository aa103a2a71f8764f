import { feature } from '../../runtime/feature';

export const tableFeature = feature(async () => (await import('@shared/contract/table')).tableMethods, {
  'table.preview': async () => (await import('./preview')).previewTable,
});
