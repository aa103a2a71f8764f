import { area } from '../define-area';

export const searchArea = area(async () => (await import('@shared/contract/search')).searchMethods, {});
