import { area } from '../runtime/feature';

export const housekeepingArea = area(
  async () => (await import('@shared/contract/housekeeping')).housekeepingMethods,
  {
    'housekeeping.space': async () => (await import('../features/housekeeping/space')).measureSpace,
    'housekeeping.unused': async () => (await import('../features/housekeeping/unused')).listUnused,
    'housekeeping.dropUnused': async () => (await import('../features/housekeeping/drop-unused')).dropUnused,
    'housekeeping.check': async () => (await import('../features/housekeeping/check')).checkIntegrity,
    'housekeeping.history': async () => (await import('../features/housekeeping/squash')).annexHistory,
    'housekeeping.squash': async () => (await import('../features/housekeeping/squash')).squashHistory,
    'housekeeping.diagnostics': async () => (await import('../features/housekeeping/diagnostics')).diagnose,
  },
);
