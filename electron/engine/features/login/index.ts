import { feature } from '../../runtime/feature';

export const loginFeature = feature(async () => (await import('@shared/contract/login')).loginMethods, {
  'login.list': async () => (await import('./list')).listLogins,
  'login.change': async () => (await import('./list')).changeLogin,
  'login.forget': async () => (await import('./list')).forgetLogin,
  'login.allow': async () => (await import('../../operations/logins/permissions')).allowLogin,
  'login.setS3Endpoint': async () => (await import('./list')).setS3Endpoint,
});
