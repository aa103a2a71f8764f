import { feature } from '../../runtime/feature';

export const bidsFeature = feature(async () => (await import('@shared/contract/bids')).bidsMethods, {
  'bids.roots': async () => (await import('./roots')).findRoots,
  'bids.summary': async () => (await import('./select')).summarise,
  'bids.select': async () => (await import('./select')).select,
  'bids.facets': async () => (await import('./facets')).countFacets,
  'bids.sidecar': async () => (await import('./sidecars')).readSidecars,
  'bids.saved': async () => (await import('./saved')).listSaved,
  'bids.save': async () => (await import('./saved')).save,
  'bids.forget': async () => (await import('./saved')).forget,
});
