import { area } from '../runtime/feature';

export const cloneArea = area(async () => (await import('@shared/contract/clone')).cloneMethods, {
  'dataset.clone': async () => (await import('../operations/clone/clone')).cloneDataset,
  'dataset.install': async () => (await import('../operations/install/install')).installSubdatasets,
});
