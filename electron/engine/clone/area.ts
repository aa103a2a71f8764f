import { area } from '../define-area';

export const cloneArea = area(async () => (await import('@shared/contract/clone')).cloneMethods, {
  'dataset.clone': async () => (await import('./clone')).cloneDataset,
  'dataset.install': async () => (await import('./install')).installSubdatasets,
});
