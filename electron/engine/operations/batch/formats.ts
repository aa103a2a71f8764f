import { splitImport } from '@shared/contract/batch';
import { problem } from '@shared/contract/common';
import * as z from 'zod';

// The files of a batch's folder, which Lading and its jobs both read.

export const FORMAT = 1;
const texts = z.array(z.string());

export const task = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('run'),
    step: z.object({ cmd: z.string(), pwd: z.string(), inputs: texts, outputs: texts, extraInputs: texts }),
    env: z.record(z.string(), z.string()),
    message: z.string(),
  }),
  z.object({ kind: z.literal('import'), recipe: splitImport }),
]);
export type BatchTask = z.infer<typeof task>;

/** `rounds/<name>.json`: the jobs that were submitted together. A retry is a new round. */
export const roundFile = z.object({
  version: z.literal(FORMAT),
  batch: z.string(),
  task,
  /** What the jobs clone, as the cluster sees it. */
  source: z.string(),
  /** If so, content is sent to the source; if not, the source is the user's own dataset, and is only read. */
  sourceIsSibling: z.boolean(),
  base: z.string(),
  author: z.object({ name: z.string(), email: z.string() }),
  scratch: z.string().optional(),
  atOnce: z.number(),
  items: texts,
});
export type RoundFile = z.infer<typeof roundFile>;

const commit = z.string().regex(/^[0-9a-f]{40,64}$/);

/** What a job committed in one dataset; `base` is `null` if it made that dataset. */
const part = z.object({ prefix: z.string(), base: commit.nullable(), commit, annex: z.boolean() });
export type Part = z.infer<typeof part>;

/** `states/<attempt>.json`, on one line. With `parts` the work is done, and it is delivered once its branch exists. */
export const stateFile = z.object({
  version: z.literal(FORMAT),
  attempt: z.string(),
  parts: z.array(part).optional(),
  problem: problem.optional(),
});
export type StateFile = z.infer<typeof stateFile>;

/** Names one try of one job. */
export const attemptOf = (round: string, index: number): string => `${round}-${index}`;

/** Jobs push here, and not to what they clone: a clone can fail while its source receives a push. */
export const RESULTS = 'results.git';
export const JOB_BRANCHES = 'refs/heads/lading-job';
export const branchOf = (attempt: string, part: number): string => `${JOB_BRANCHES}/${attempt}/${part}`;
export const annexBranchOf = (attempt: string, part: number): string =>
  `refs/lading-annex/${attempt}/${part}`;
export const contentFolderOf = (attempt: string, part: number): string => `content/${attempt}/${part}`;
