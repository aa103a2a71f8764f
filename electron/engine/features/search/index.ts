import { feature } from '../../runtime/feature';

export const searchFeature = feature(async () => (await import('@shared/contract/search')).searchMethods, {
  'search.files': async () => (await import('./search')).searchFiles,
  'search.paths': async () => (await import('./search')).searchPaths,
  'search.prepare': async () => (await import('./search')).prepareSearch,
});
