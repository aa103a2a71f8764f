import { area } from '../define-area';

export const batchesArea = area(async () => (await import('@shared/contract/batches')).batchesMethods, {});
