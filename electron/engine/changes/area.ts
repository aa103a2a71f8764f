import { area } from '../define-area';

export const changesArea = area(async () => (await import('@shared/contract/changes')).changesMethods, {
  'dataset.create': async () => (await import('./create')).createDataset,
  'dataset.status': async () => (await import('./status')).datasetStatus,
  'dataset.save': async () => (await import('./save')).saveDataset,
  'content.unlock': async () => (await import('./unlock')).unlockContent,
  'changes.summary': async () => (await import('./list')).summariseChanges,
  'changes.list': async () => (await import('./list')).listChanges,
  'changes.diff': async () => (await import('./diff')).diffChange,
  'changes.discard': async () => (await import('./discard')).discardChanges,
  'changes.discarded': async () => (await import('./aside')).listDiscarded,
  'changes.undo': async () => (await import('./undo')).undoDiscard,
  'changes.forget': async () => (await import('../features/changes/forget')).forgetDiscarded,
  'files.add': async () => (await import('./add')).addFiles,
  'files.move': async () => (await import('./move')).moveFiles,
  'files.delete': async () => (await import('./delete')).deleteFiles,
});
