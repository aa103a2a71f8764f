import { area } from '../runtime/feature';

export const lineageArea = area(async () => (await import('@shared/contract/lineage')).lineageMethods, {
  'run.lineage': async () => (await import('../features/run/lineage')).traceLineage,
  'run.stale': async () => (await import('../features/run/stale')).listStale,
  'lineage.file': async () => (await import('../features/lineage/file')).describeFile,
  'lineage.graph': async () => (await import('../features/lineage/graph')).lineageGraph,
  'lineage.find': async () => (await import('../features/lineage/graph')).findInGraph,
  'lineage.prov': async () => (await import('../features/lineage/prov')).provDocument,
  'lineage.update': async () => (await import('../features/lineage/update')).bringUpToDate,
});
