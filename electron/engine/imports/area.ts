import { area } from '../define-area';

export const importsArea = area(async () => (await import('@shared/contract/imports')).importsMethods, {});
