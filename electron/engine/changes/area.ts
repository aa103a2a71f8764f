import { area } from '../runtime/feature';

export const changesArea = area(async () => (await import('@shared/contract/changes')).changesMethods, {
  'dataset.create': async () => (await import('../operations/save/create')).createDataset,
  'dataset.status': async () => (await import('../model/status/status')).datasetStatus,
  'dataset.save': async () => (await import('../operations/save/save')).saveDataset,
  'content.unlock': async () => (await import('../features/content/unlock')).unlockContent,
  'changes.summary': async () => (await import('../features/changes/list')).summariseChanges,
  'changes.list': async () => (await import('../features/changes/list')).listChanges,
  'changes.diff': async () => (await import('../features/changes/diff')).diffChange,
  'changes.discard': async () => (await import('../operations/checkout/discard')).discardChanges,
  'changes.discarded': async () => (await import('../operations/checkout/aside')).listDiscarded,
  'changes.undo': async () => (await import('../features/changes/undo')).undoDiscard,
  'changes.forget': async () => (await import('../features/changes/forget')).forgetDiscarded,
  'files.add': async () => (await import('../features/files/add')).addFiles,
  'files.move': async () => (await import('../features/files/move')).moveFiles,
  'files.delete': async () => (await import('../features/files/delete')).deleteFiles,
});
