import { area } from '../define-area';

export const containersArea = area(
  async () => (await import('@shared/contract/containers')).containersMethods,
  {},
);
