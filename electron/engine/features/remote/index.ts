import { feature } from '../../runtime/feature';

export const remoteFeature = feature(async () => (await import('@shared/contract/remote')).remoteMethods, {
  'remote.list': async () => (await import('./list')).listSpecialRemotes,
  'remote.add': async () => (await import('./add')).addSpecialRemote,
  'remote.enable': async () => (await import('../../operations/enable-sibling/enable')).enableInDataset,
  'remote.forgetLogin': async () => (await import('./adjust')).forgetLogin,
  'remote.allowUnverified': async () => (await import('./adjust')).allowUnverified,
});
