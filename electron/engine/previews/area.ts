import { area } from '../define-area';

export const previewsArea = area(async () => (await import('@shared/contract/previews')).previewsMethods, {});
