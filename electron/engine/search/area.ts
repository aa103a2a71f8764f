import { area } from '../define-area';

export const searchArea = area(async () => (await import('@shared/contract/search')).searchMethods, {
  'search.files': async () => (await import('./search')).searchFiles,
  'search.paths': async () => (await import('./search')).searchPaths,
  'metadata.read': async () => (await import('./metadata')).fileMetadata,
  'metadata.set': async () => (await import('./metadata')).setFileMetadata,
});
