import { area } from '../runtime/feature';

export const containersArea = area(
  async () => (await import('@shared/contract/container')).containersMethods,
  {
    'container.list': async () => (await import('../features/container/list')).listContainers,
    'container.runtimes': async () => (await import('../features/container/runtimes')).listRuntimes,
    'container.engineImages': async () => (await import('../features/container/obtain-image')).engineImages,
    'container.add': async () => (await import('../features/container/configure')).addContainer,
    'container.update': async () => (await import('../features/container/configure')).updateContainer,
    'container.remove': async () => (await import('../features/container/configure')).removeContainer,
  },
);
