import { area } from '../define-area';

export const siblingsArea = area(async () => (await import('@shared/contract/siblings')).siblingsMethods, {});
