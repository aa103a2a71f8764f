import { area } from '../define-area';

export const batchesArea = area(async () => (await import('@shared/contract/batches')).batchesMethods, {
  'run.batch': async () => (await import('../features/run/batch')).runBatch,
  'batch.plan': async () => (await import('../features/batch/plan')).describeBatch,
  'batch.check': async () => (await import('./site')).checkCluster,
  'batch.start': async () => (await import('./submit')).startBatch,
  'batch.retry': async () => (await import('../features/batch/retry')).retryBatch,
  'batch.list': async () => (await import('../features/batch/list')).listBatches,
  'batch.log': async () => (await import('../features/batch/control')).readJobLog,
  'batch.cancel': async () => (await import('./control')).cancelBatch,
  'batch.remove': async () => (await import('../features/batch/control')).removeBatch,
  'batch.merge': async () => (await import('./wait')).mergeBatch,
  'batch.work': async () => (await import('./work')).workOnRound,
});
