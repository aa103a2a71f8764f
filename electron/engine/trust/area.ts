import { area } from '../define-area';

export const trustArea = area(async () => (await import('@shared/contract/trust')).trustMethods, {
  'dataset.trust': async () => (await import('../features/dataset/trust')).trustOf,
});
