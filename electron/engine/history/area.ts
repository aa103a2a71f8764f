import { area } from '../define-area';

export const historyArea = area(async () => (await import('@shared/contract/history')).historyMethods, {});
