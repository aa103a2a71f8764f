import { area } from '../runtime/feature';

export const appArea = area(async () => (await import('@shared/contract/app')).appMethods, {
  'app.info': async () => (await import('../features/app/machine')).appInfo,
  'app.folder': async () => (await import('../features/app/machine')).browseFolder,
  'app.recent': async () => (await import('../features/app/recent')).listRecent,
  'app.remember': async () => (await import('../features/app/recent')).remember,
  'app.forget': async () => (await import('../features/app/recent')).forget,
  'app.demo': async () => (await import('../features/app/demo/demo')).makeDemo,
});
