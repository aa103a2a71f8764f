import { area } from '../runtime/feature';

export const searchArea = area(async () => (await import('@shared/contract/search')).searchMethods, {
  'search.files': async () => (await import('../features/search/search')).searchFiles,
  'search.paths': async () => (await import('../features/search/search')).searchPaths,
  'metadata.read': async () => (await import('../features/metadata/metadata')).fileMetadata,
  'metadata.set': async () => (await import('../features/metadata/metadata')).setFileMetadata,
});
