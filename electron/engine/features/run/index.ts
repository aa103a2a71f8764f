import { feature } from '../../runtime/feature';

export const runFeature = feature(async () => (await import('@shared/contract/run')).runMethods, {
  'run.batch': async () => (await import('./batch')).runBatch,
  'run.lineage': async () => (await import('./lineage')).traceLineage,
  'run.stale': async () => (await import('./stale')).listStale,
  'run.list': async () => (await import('./list')).listRuns,
  'run.show': async () => (await import('./describe')).showRun,
  'run.preview': async () => (await import('./preview')).previewRun,
  'run.execute': async () => (await import('./execute')).executeRun,
  'run.leftovers': async () => (await import('./leftovers')).showLeftovers,
  'run.keep': async () => (await import('./leftovers')).keepLeftovers,
  'run.discard': async () => (await import('./leftovers')).discardLeftovers,
  'run.plan': async () => (await import('./describe')).describePlan,
  'run.script': async () => (await import('./describe')).exportScript,
  'run.rerun': async () => (await import('./rerun')).rerunRange,
  'run.verify': async () => (await import('./verify')).verifyRun,
});
