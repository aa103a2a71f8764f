import { area } from '../runtime/feature';

export const trustArea = area(async () => (await import('@shared/contract/trust')).trustMethods, {
  'dataset.trust': async () => (await import('../features/dataset/trust')).trustOf,
});
