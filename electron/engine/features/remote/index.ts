import { feature } from '../../runtime/feature';

export const remoteFeature = feature(async () => (await import('@shared/contract/remote')).remoteMethods, {
  'remote.list': async () => (await import('./list')).listRemotes,
  'remote.add': async () => (await import('./add')).addRemote,
  'remote.enable': async () => (await import('../../operations/enable-sibling/enable')).enableRemote,
  'remote.forgetLogin': async () => (await import('./adjust')).forgetRemoteLogin,
  'remote.allowUnverified': async () => (await import('./adjust')).allowUnverified,
});
