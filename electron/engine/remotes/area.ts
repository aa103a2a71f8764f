import { area } from '../runtime/feature';

export const remotesArea = area(async () => (await import('@shared/contract/remote')).remotesMethods, {
  'remote.list': async () => (await import('../features/remote/list')).listRemotes,
  'remote.add': async () => (await import('../features/remote/add')).addRemote,
  'remote.enable': async () => (await import('../operations/enable-sibling/enable-remote')).enableRemote,
  'remote.forgetLogin': async () => (await import('../features/remote/adjust')).forgetRemoteLogin,
  'remote.allowUnverified': async () => (await import('../features/remote/adjust')).allowUnverified,
});
