import { area } from '../define-area';

export const riaArea = area(async () => (await import('@shared/contract/ria')).riaMethods, {});
