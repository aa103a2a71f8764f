import { area } from '../define-area';

export const changesArea = area(async () => (await import('@shared/contract/changes')).changesMethods, {});
