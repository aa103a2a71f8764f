import { feature } from '../../runtime/feature';

export const changesFeature = feature(async () => (await import('@shared/contract/changes')).changesMethods, {
  'changes.summary': async () => (await import('./list')).summariseChanges,
  'changes.list': async () => (await import('./list')).listChanges,
  'changes.diff': async () => (await import('./diff')).diffChange,
  'changes.discard': async () => (await import('../../operations/discard/discard')).discardChanges,
  'changes.discarded': async () => (await import('../../operations/checkout/aside')).listDiscarded,
  'changes.undo': async () => (await import('./undo')).undoDiscard,
  'changes.reveal': async () => (await import('./reveal')).revealEdits,
  'changes.forget': async () => (await import('./forget')).forgetDiscarded,
});
