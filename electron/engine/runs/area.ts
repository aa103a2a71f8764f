import { area } from '../runtime/feature';

export const runsArea = area(async () => (await import('@shared/contract/run')).runsMethods, {
  'run.list': async () => (await import('../features/run/list')).listRuns,
  'run.show': async () => (await import('../features/run/describe')).showRun,
  'run.preview': async () => (await import('../features/run/preview')).previewRun,
  'run.execute': async () => (await import('../features/run/execute')).executeRun,
  'run.leftovers': async () => (await import('../features/run/leftovers')).showLeftovers,
  'run.keep': async () => (await import('../features/run/leftovers')).keepLeftovers,
  'run.discard': async () => (await import('../features/run/leftovers')).discardLeftovers,
  'run.plan': async () => (await import('../features/run/describe')).describePlan,
  'run.script': async () => (await import('../features/run/describe')).exportScript,
  'run.rerun': async () => (await import('../features/run/rerun')).rerunRange,
  'run.verify': async () => (await import('../features/run/verify')).verifyRun,
});
