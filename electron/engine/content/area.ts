import { area } from '../define-area';

export const contentArea = area(async () => (await import('@shared/contract/content')).contentMethods, {
  'content.whereis': async () => (await import('./whereis')).whereIs,
  'content.plan': async () => (await import('./plan')).planContent,
  'content.get': async () => (await import('./get')).getContent,
  'content.installMatching': async () =>
    (await import('../features/content/install-matching')).installMatching,
  'content.copy': async () => (await import('./copy')).copyContent,
  'content.drop': async () => (await import('./drop')).dropContent,
  'content.enableRemote': async () => (await import('./enable-remote')).enableRemote,
});
