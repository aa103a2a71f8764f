import type * as z from 'zod';
import type { appMethods } from './app';
import type { batchesMethods } from './batch';
import type { changesMethods } from './changes';
import type { cloneMethods } from './clone';
import type { containersMethods } from './container';
import type { contentMethods } from './content';
import type { datasetsMethods } from './dataset';
import type { historyMethods } from './history';
import type { housekeepingMethods } from './housekeeping';
import type { importsMethods } from './import';
import type { jobsMethods } from './job';
import type { lineageMethods } from './lineage';
import type { loginsMethods } from './login';
import type { previewsMethods } from './preview';
import type { remotesMethods } from './remote';
import type { riaMethods } from './ria';
import type { runsMethods } from './run';
import type { searchMethods } from './search';
import type { siblingsMethods } from './sibling';
import type { storageMethods } from './storage';
import type { treeMethods } from './tree';
import type { trustMethods } from './trust';
import type { updateMethods } from './update';

// Types only: the page carries no schemas, and the engine loads those of one area when it is first called.
export type Contract = typeof appMethods &
  typeof batchesMethods &
  typeof changesMethods &
  typeof cloneMethods &
  typeof containersMethods &
  typeof contentMethods &
  typeof datasetsMethods &
  typeof historyMethods &
  typeof housekeepingMethods &
  typeof importsMethods &
  typeof jobsMethods &
  typeof lineageMethods &
  typeof loginsMethods &
  typeof previewsMethods &
  typeof remotesMethods &
  typeof riaMethods &
  typeof runsMethods &
  typeof searchMethods &
  typeof siblingsMethods &
  typeof storageMethods &
  typeof treeMethods &
  typeof trustMethods &
  typeof updateMethods;

export type MethodName = keyof Contract;
/** What a caller sends. */
export type Params<M extends MethodName> = z.input<Contract[M]['params']>;
/** What a handler receives, defaults filled in. */
export type Parsed<M extends MethodName> = z.output<Contract[M]['params']>;
export type Result<M extends MethodName> = z.output<Contract[M]['result']>;
