import { feature } from '../../runtime/feature';

export const contentFeature = feature(async () => (await import('@shared/contract/content')).contentMethods, {
  'content.unlock': async () => (await import('../../operations/unlock/unlock')).unlockContent,
  'content.whereis': async () => (await import('./whereis')).whereIs,
  'content.plan': async () => (await import('./plan')).planContent,
  'content.get': async () => (await import('../../operations/get/unfinished')).getResumably,
  'content.unfinished': async () => (await import('../../operations/get/unfinished')).listUnfinished,
  'content.forgetUnfinished': async () => (await import('../../operations/get/unfinished')).forgetUnfinished,
  'content.installMatching': async () => (await import('./install-matching')).installMatching,
  'content.copy': async () => (await import('./copy')).copyContent,
  'content.drop': async () => (await import('./drop')).dropContent,
  'content.enableRemote': async () =>
    (await import('../../operations/enable-sibling/enable')).enableInDataset,
});
