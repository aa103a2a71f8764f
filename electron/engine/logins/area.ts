import { area } from '../define-area';

export const loginsArea = area(async () => (await import('@shared/contract/logins')).loginsMethods, {
  'login.list': async () => (await import('./page')).listLogins,
  'login.change': async () => (await import('./page')).changeLogin,
  'login.forget': async () => (await import('./page')).forgetLogin,
  'login.allow': async () => (await import('./permissions')).allowLogin,
  'login.setS3Endpoint': async () => (await import('./page')).setS3Endpoint,
});
