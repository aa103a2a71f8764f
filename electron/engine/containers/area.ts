import { area } from '../define-area';

export const containersArea = area(
  async () => (await import('@shared/contract/containers')).containersMethods,
  {
    'container.list': async () => (await import('../features/container/list')).listContainers,
    'container.runtimes': async () => (await import('../features/container/runtimes')).listRuntimes,
    'container.engineImages': async () => (await import('./obtain-image')).engineImages,
    'container.add': async () => (await import('./configure')).addContainer,
    'container.update': async () => (await import('./configure')).updateContainer,
    'container.remove': async () => (await import('./configure')).removeContainer,
  },
);
