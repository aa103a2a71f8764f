import { area } from '../runtime/feature';

export const batchesArea = area(async () => (await import('@shared/contract/batch')).batchesMethods, {
  'run.batch': async () => (await import('../features/run/batch')).runBatch,
  'batch.plan': async () => (await import('../features/batch/plan')).describeBatch,
  'batch.check': async () => (await import('../operations/batch/site')).checkCluster,
  'batch.start': async () => (await import('../operations/batch/submit')).startBatch,
  'batch.retry': async () => (await import('../features/batch/retry')).retryBatch,
  'batch.list': async () => (await import('../features/batch/list')).listBatches,
  'batch.log': async () => (await import('../features/batch/control')).readJobLog,
  'batch.cancel': async () => (await import('../operations/batch/control')).cancelBatch,
  'batch.remove': async () => (await import('../features/batch/control')).removeBatch,
  'batch.merge': async () => (await import('../operations/batch/wait')).mergeBatch,
  'batch.work': async () => (await import('../features/batch/work')).workOnRound,
});
