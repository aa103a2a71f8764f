import { feature } from '../../runtime/feature';

export const batchFeature = feature(async () => (await import('@shared/contract/batch')).batchMethods, {
  'batch.plan': async () => (await import('./plan')).describeBatch,
  'batch.check': async () => (await import('../../operations/batch/site')).checkCluster,
  'batch.start': async () => (await import('../../operations/batch/submit')).startBatch,
  'batch.retry': async () => (await import('./retry')).retryBatch,
  'batch.list': async () => (await import('./list')).listBatches,
  'batch.log': async () => (await import('./control')).readJobLog,
  'batch.cancel': async () => (await import('../../operations/batch/control')).cancelBatch,
  'batch.remove': async () => (await import('./control')).removeBatch,
  'batch.merge': async () => (await import('../../operations/batch/wait')).mergeBatch,
  'batch.work': async () => (await import('./work')).workOnRound,
});
