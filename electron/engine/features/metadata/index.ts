import { feature } from '../../runtime/feature';

export const metadataFeature = feature(
  async () => (await import('@shared/contract/metadata')).metadataMethods,
  {
    'metadata.read': async () => (await import('./metadata')).fileMetadata,
    'metadata.set': async () => (await import('./metadata')).setFileMetadata,
  },
);
