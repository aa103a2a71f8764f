import { feature } from '../../runtime/feature';

export const sourceFeature = feature(async () => (await import('@shared/contract/source')).sourceMethods, {
  'source.resolve': async () => (await import('./resolve')).resolveText,
  'source.search': async () => (await import('./search')).searchSite,
  'source.searches': async () => (await import('./search')).keptSearches,
  'source.forgetSearches': async () => (await import('./search')).forgetSearches,
  'source.list': async () => (await import('./look')).listSource,
  'source.look': async () => (await import('./look')).lookAtSource,
  'source.lookInto': async () => (await import('./look')).lookIntoSubdataset,
});
