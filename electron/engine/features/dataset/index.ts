import { feature } from '../../runtime/feature';

export const datasetFeature = feature(async () => (await import('@shared/contract/dataset')).datasetMethods, {
  'dataset.create': async () => (await import('../../operations/save/create')).createDataset,
  'dataset.status': async () => (await import('./status')).datasetStatus,
  'dataset.save': async () => (await import('../../operations/save/save')).saveDataset,
  'dataset.clone': async () => (await import('../../operations/clone/clone')).cloneDataset,
  'dataset.install': async () => (await import('../../operations/install/install')).installSubdatasets,
  'dataset.info': async () => (await import('./info')).datasetInfo,
  'dataset.describe': async () => (await import('./describe')).describeDataset,
  'dataset.setDescription': async () => (await import('./set-description')).setDescription,
  'dataset.kinds': async () => (await import('./kinds')).countKinds,
  'dataset.subdataset': async () => (await import('./info')).subdatasetInfo,
  'dataset.clearLock': async () => (await import('./clear-lock')).clearLock,
  'dataset.uninstall': async () => (await import('./uninstall')).uninstallDatasets,
  'dataset.remove': async () => (await import('./remove')).removeDatasets,
  'dataset.keepCommits': async () => (await import('./keep-commits')).keepCommits,
  'dataset.summary': async () => (await import('./summary')).summarise,
  'dataset.export': async () => (await import('./export/export')).exportDataset,
  'dataset.exportPlan': async () => (await import('./export/export')).planExport,
  'dataset.trust': async () => (await import('./trust')).trustOf,
  'dataset.update': async () => (await import('./update/update')).updateDataset,
});
