import { area } from '../define-area';

export const changesArea = area(async () => (await import('@shared/contract/changes')).changesMethods, {
  'dataset.create': async () => (await import('./create')).createDataset,
  'dataset.status': async () => (await import('./status')).datasetStatus,
  'dataset.save': async () => (await import('./save')).saveDataset,
  'content.unlock': async () => (await import('./unlock')).unlockContent,
});
