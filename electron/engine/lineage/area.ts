import { area } from '../define-area';

export const lineageArea = area(async () => (await import('@shared/contract/lineage')).lineageMethods, {});
