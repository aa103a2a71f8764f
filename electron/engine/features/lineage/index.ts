import { feature } from '../../runtime/feature';

export const lineageFeature = feature(async () => (await import('@shared/contract/lineage')).lineageMethods, {
  'lineage.file': async () => (await import('./file')).describeFile,
  'lineage.graph': async () => (await import('./graph')).lineageGraph,
  'lineage.find': async () => (await import('./graph')).findInGraph,
  'lineage.prov': async () => (await import('./prov')).provDocument,
  'lineage.update': async () => (await import('./update')).bringUpToDate,
});
