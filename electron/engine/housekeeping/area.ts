import { area } from '../define-area';

export const housekeepingArea = area(
  async () => (await import('@shared/contract/housekeeping')).housekeepingMethods,
  {},
);
