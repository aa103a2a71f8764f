import { area } from '../define-area';

export const loginsArea = area(async () => (await import('@shared/contract/logins')).loginsMethods, {});
