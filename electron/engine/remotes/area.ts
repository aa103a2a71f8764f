import { area } from '../define-area';

export const remotesArea = area(async () => (await import('@shared/contract/remotes')).remotesMethods, {});
