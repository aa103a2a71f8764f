import { area } from '../define-area';

export const remotesArea = area(async () => (await import('@shared/contract/remotes')).remotesMethods, {
  'remote.list': async () => (await import('../features/remote/list')).listRemotes,
  'remote.add': async () => (await import('./add')).addRemote,
  'remote.enable': async () => (await import('../content/enable-remote')).enableRemote,
  'remote.forgetLogin': async () => (await import('./adjust')).forgetRemoteLogin,
  'remote.allowUnverified': async () => (await import('./adjust')).allowUnverified,
});
