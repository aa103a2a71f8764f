import { feature } from '../../runtime/feature';

export const appFeature = feature(async () => (await import('@shared/contract/app')).appMethods, {
  'app.info': async () => (await import('./machine')).appInfo,
  'app.folder': async () => (await import('./machine')).browseFolder,
  'app.recent': async () => (await import('./recent')).listRecent,
  'app.remember': async () => (await import('./recent')).remember,
  'app.forget': async () => (await import('./recent')).forget,
  'app.windowState': async () => (await import('./window-state')).readWindowState,
  'app.keepWindowState': async () => (await import('./window-state')).keepWindowState,
  'app.drafts': async () => (await import('./drafts')).listDrafts,
  'app.keepDraft': async () => (await import('./drafts')).keepDraft,
  'app.demo': async () => (await import('./demo/demo')).makeDemo,
});
