import { appArea } from './app/area';
import { batchesArea } from './batches/area';
import { changesArea } from './changes/area';
import { cloneArea } from './clone/area';
import { containersArea } from './containers/area';
import { contentArea } from './content/area';
import { datasetsArea } from './datasets/area';
import { historyArea } from './history/area';
import { housekeepingArea } from './housekeeping/area';
import { importsArea } from './imports/area';
import { jobsArea } from './jobs/area';
import { lineageArea } from './lineage/area';
import { loginsArea } from './logins/area';
import { previewsArea } from './previews/area';
import { remotesArea } from './remotes/area';
import { riaArea } from './ria/area';
import { runsArea } from './runs/area';
import type { Area } from './runtime/feature';
import { searchArea } from './search/area';
import { siblingsArea } from './siblings/area';
import { storageArea } from './storage/area';
import { treeArea } from './tree/area';
import { trustArea } from './trust/area';
import { updateArea } from './update/area';

export const areas: Area[] = [
  appArea,
  batchesArea,
  changesArea,
  cloneArea,
  containersArea,
  contentArea,
  datasetsArea,
  historyArea,
  housekeepingArea,
  importsArea,
  jobsArea,
  lineageArea,
  loginsArea,
  previewsArea,
  remotesArea,
  riaArea,
  runsArea,
  searchArea,
  siblingsArea,
  storageArea,
  treeArea,
  trustArea,
  updateArea,
];
