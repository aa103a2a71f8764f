import { appFeature } from './features/app';
import { batchFeature } from './features/batch';
import { bidsFeature } from './features/bids';
import { changesFeature } from './features/changes';
import { containerFeature } from './features/container';
import { contentFeature } from './features/content';
import { datasetFeature } from './features/dataset';
import { filesFeature } from './features/files';
import { historyFeature } from './features/history';
import { housekeepingFeature } from './features/housekeeping';
import { importFeature } from './features/import';
import { jobFeature } from './features/job';
import { lineageFeature } from './features/lineage';
import { loginFeature } from './features/login';
import { mergeFeature } from './features/merge';
import { metadataFeature } from './features/metadata';
import { networkFeature } from './features/network';
import { previewFeature } from './features/preview';
import { remoteFeature } from './features/remote';
import { riaFeature } from './features/ria';
import { runFeature } from './features/run';
import { searchFeature } from './features/search';
import { siblingFeature } from './features/sibling';
import { sourceFeature } from './features/source';
import { storageFeature } from './features/storage';
import { tableFeature } from './features/table';
import { treeFeature } from './features/tree';
import type { Feature } from './runtime/feature';

/** By method prefix. */
export const features = new Map<string, Feature>([
  ['app', appFeature],
  ['batch', batchFeature],
  ['bids', bidsFeature],
  ['changes', changesFeature],
  ['container', containerFeature],
  ['content', contentFeature],
  ['dataset', datasetFeature],
  ['files', filesFeature],
  ['history', historyFeature],
  ['housekeeping', housekeepingFeature],
  ['import', importFeature],
  ['job', jobFeature],
  ['lineage', lineageFeature],
  ['login', loginFeature],
  ['merge', mergeFeature],
  ['metadata', metadataFeature],
  ['network', networkFeature],
  ['preview', previewFeature],
  ['remote', remoteFeature],
  ['ria', riaFeature],
  ['run', runFeature],
  ['search', searchFeature],
  ['sibling', siblingFeature],
  ['source', sourceFeature],
  ['storage', storageFeature],
  ['table', tableFeature],
  ['tree', treeFeature],
]);
