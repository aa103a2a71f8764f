import { area } from '../define-area';

export const storageArea = area(async () => (await import('@shared/contract/storage')).storageMethods, {});
