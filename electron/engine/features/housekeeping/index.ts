import { feature } from '../../runtime/feature';

export const housekeepingFeature = feature(
  async () => (await import('@shared/contract/housekeeping')).housekeepingMethods,
  {
    'housekeeping.space': async () => (await import('./space')).measureSpace,
    'housekeeping.unused': async () => (await import('./unused')).listUnused,
    'housekeeping.dropUnused': async () => (await import('./drop-unused')).dropUnused,
    'housekeeping.check': async () => (await import('./check')).checkIntegrity,
    'housekeeping.mendLinks': async () => (await import('./broken-links')).mendLinks,
    'housekeeping.history': async () => (await import('./squash')).annexHistory,
    'housekeeping.squash': async () => (await import('./squash')).squashHistory,
    'housekeeping.diagnostics': async () => (await import('./diagnostics')).diagnose,
  },
);
