import { area } from '../runtime/feature';

export const contentArea = area(async () => (await import('@shared/contract/content')).contentMethods, {
  'content.whereis': async () => (await import('../features/content/whereis')).whereIs,
  'content.plan': async () => (await import('../features/content/plan')).planContent,
  'content.get': async () => (await import('../operations/get/get')).getContent,
  'content.installMatching': async () =>
    (await import('../features/content/install-matching')).installMatching,
  'content.copy': async () => (await import('../features/content/copy')).copyContent,
  'content.drop': async () => (await import('../operations/drop/drop')).dropContent,
  'content.enableRemote': async () =>
    (await import('../operations/enable-sibling/enable-remote')).enableRemote,
});
