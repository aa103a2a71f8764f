import type * as z from 'zod';
import type { appMethods } from './app';
import type { batchMethods } from './batch';
import type { bidsMethods } from './bids';
import type { changesMethods } from './changes';
import type { containerMethods } from './container';
import type { contentMethods } from './content';
import type { datasetMethods } from './dataset';
import type { filesMethods } from './files';
import type { historyMethods } from './history';
import type { housekeepingMethods } from './housekeeping';
import type { importMethods } from './import';
import type { jobMethods } from './job';
import type { lineageMethods } from './lineage';
import type { loginMethods } from './login';
import type { mergeMethods } from './merge';
import type { metadataMethods } from './metadata';
import type { networkMethods } from './network';
import type { previewMethods } from './preview';
import type { remoteMethods } from './remote';
import type { riaMethods } from './ria';
import type { runMethods } from './run';
import type { searchMethods } from './search';
import type { siblingMethods } from './sibling';
import type { sourceMethods } from './source';
import type { storageMethods } from './storage';
import type { tableMethods } from './table';
import type { treeMethods } from './tree';

// Types only: the page carries no schemas, and the engine loads those of one prefix when it is first called.
export type Contract = typeof appMethods &
  typeof batchMethods &
  typeof bidsMethods &
  typeof changesMethods &
  typeof containerMethods &
  typeof contentMethods &
  typeof datasetMethods &
  typeof filesMethods &
  typeof historyMethods &
  typeof housekeepingMethods &
  typeof importMethods &
  typeof jobMethods &
  typeof lineageMethods &
  typeof loginMethods &
  typeof mergeMethods &
  typeof metadataMethods &
  typeof networkMethods &
  typeof previewMethods &
  typeof remoteMethods &
  typeof riaMethods &
  typeof runMethods &
  typeof searchMethods &
  typeof siblingMethods &
  typeof sourceMethods &
  typeof storageMethods &
  typeof tableMethods &
  typeof treeMethods;

export type MethodName = keyof Contract;
type OfKind<K> = { [M in MethodName]: Contract[M]['kind'] extends K ? M : never }[MethodName];
export type QueryName = OfKind<'query'>;
export type JobName = OfKind<'job'>;
/** What a caller sends. */
export type Params<M extends MethodName> = z.input<Contract[M]['params']>;
/** What a handler receives, defaults filled in. */
export type Parsed<M extends MethodName> = z.output<Contract[M]['params']>;
export type Result<M extends MethodName> = z.output<Contract[M]['result']>;
