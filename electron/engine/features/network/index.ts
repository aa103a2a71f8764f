import { feature } from '../../runtime/feature';

export const networkFeature = feature(async () => (await import('@shared/contract/network')).networkMethods, {
  'network.allowAddress': async () => (await import('./allow-address')).allowAddress,
});
