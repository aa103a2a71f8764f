import { area } from '../runtime/feature';

export const loginsArea = area(async () => (await import('@shared/contract/login')).loginsMethods, {
  'login.list': async () => (await import('../features/login/list')).listLogins,
  'login.change': async () => (await import('../features/login/list')).changeLogin,
  'login.forget': async () => (await import('../features/login/list')).forgetLogin,
  'login.allow': async () => (await import('../operations/logins/permissions')).allowLogin,
  'login.setS3Endpoint': async () => (await import('../features/login/list')).setS3Endpoint,
});
