import { area } from '../define-area';

export const batchesArea = area(async () => (await import('@shared/contract/batches')).batchesMethods, {
  'run.batch': async () => (await import('./wait')).runBatch,
  'batch.plan': async () => (await import('./plan')).describeBatch,
  'batch.check': async () => (await import('./site')).checkCluster,
  'batch.start': async () => (await import('./submit')).startBatch,
  'batch.retry': async () => (await import('./submit')).retryBatch,
  'batch.list': async () => (await import('./status')).listBatches,
  'batch.log': async () => (await import('./control')).readJobLog,
  'batch.cancel': async () => (await import('./control')).cancelBatch,
  'batch.remove': async () => (await import('./control')).removeBatch,
  'batch.merge': async () => (await import('./wait')).mergeBatch,
  'batch.work': async () => (await import('./work')).workOnRound,
});
