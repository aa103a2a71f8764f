import { area } from '../define-area';

export const runsArea = area(async () => (await import('@shared/contract/runs')).runsMethods, {
  'run.list': async () => (await import('../features/run/list')).listRuns,
  'run.show': async () => (await import('./describe')).showRun,
  'run.preview': async () => (await import('./preview')).previewRun,
  'run.execute': async () => (await import('./execute')).executeRun,
  'run.leftovers': async () => (await import('../features/run/leftovers')).showLeftovers,
  'run.keep': async () => (await import('../features/run/leftovers')).keepLeftovers,
  'run.discard': async () => (await import('../features/run/leftovers')).discardLeftovers,
  'run.plan': async () => (await import('./describe')).describePlan,
  'run.script': async () => (await import('./describe')).exportScript,
  'run.rerun': async () => (await import('../features/run/rerun')).rerunRange,
  'run.verify': async () => (await import('./verify')).verifyRun,
});
