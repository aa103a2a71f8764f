import { area } from '../define-area';

export const updateArea = area(async () => (await import('@shared/contract/update')).updateMethods, {});
