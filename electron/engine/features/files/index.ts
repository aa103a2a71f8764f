import { feature } from '../../runtime/feature';

export const filesFeature = feature(async () => (await import('@shared/contract/files')).filesMethods, {
  'files.add': async () => (await import('./add')).addFiles,
  'files.readText': async () => (await import('./text')).readText,
  'files.writeText': async () => (await import('./text')).writeText,
  'files.move': async () => (await import('./move')).moveFiles,
  'files.takeOver': async () => (await import('./take-over')).takeOverFiles,
  'files.delete': async () => (await import('./delete')).deleteFiles,
});
