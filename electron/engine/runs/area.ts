import { area } from '../define-area';

export const runsArea = area(async () => (await import('@shared/contract/runs')).runsMethods, {
  'run.list': async () => (await import('./list')).listRuns,
});
