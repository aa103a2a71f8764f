import { feature } from '../../runtime/feature';

export const containerFeature = feature(
  async () => (await import('@shared/contract/container')).containerMethods,
  {
    'container.list': async () => (await import('./list')).listContainers,
    'container.runtimes': async () => (await import('./runtimes')).listRuntimes,
    'container.engineImages': async () => (await import('./obtain-image')).engineImages,
    'container.add': async () => (await import('./configure')).addContainer,
    'container.update': async () => (await import('./configure')).updateContainer,
    'container.remove': async () => (await import('./configure')).removeContainer,
  },
);
