import * as z from 'zod';
import { OPERATIONS } from '../unfinished';
import { changeState, dataset, failure, path, paths, problem, recursive, report, subject } from './common';
import { job, query } from './method';

const store = z.enum(['git', 'annex']);

const change = z.object({
  path,
  state: changeState,
  subdataset: z.boolean(),
  conflict: z.boolean(),
  size: z.number().nullable(),
  store: store
    .nullable()
    .describe('Where a save would put it; null if it stores nothing, or only git-annex can tell'),
  refusal: problem.optional().describe('Why a save will leave it out, where the file itself shows that'),
});
export type ListedChange = z.infer<typeof change>;

const version = z.object({ size: z.number().nullable(), store, here: z.boolean() }).nullable();
const step = z.object({ id: z.string(), subject: z.string(), forward: z.boolean() });

const comparedFile = z.object({
  dataset,
  path,
  revision: z.string().optional(),
  stamp: z.string().describe('Changes when the content does'),
});
export type ComparedFile = z.infer<typeof comparedFile>;

export const comparison = z.union([
  z.object({
    kind: z.enum(['text', 'same', 'binary', 'too-large', 'not-here']),
    before: version,
    after: version,
    patch: z.string().optional(),
    fields: z
      .string()
      .optional()
      .describe('For JSON whose layout hides the change: a patch with a field on each line'),
    files: z
      .object({ before: comparedFile.optional(), after: comparedFile.optional() })
      .describe('How a preview or `table.compare` names each version'),
  }),
  z.object({
    kind: z.literal('subdataset'),
    before: z.string().nullable(),
    after: z.string().nullable(),
    commits: z.array(step).nullable().describe('Between the two; null if they are not here'),
  }),
]);
export type Comparison = z.infer<typeof comparison>;

const discarded = z.object({
  id: z.string(),
  title: z.string(),
  time: z.number(),
  count: z.number(),
  bytes: z.number(),
  paths: paths.describe('The first few'),
});
export type Discarded = z.infer<typeof discarded>;
const discardId = z.string().regex(/^[\w-]+$/);

export const changesMethods = {
  'changes.summary': query(
    'How much is unsaved in the whole hierarchy, cheaply enough to ask often.',
    { dataset },
    z.object({ total: z.number(), paths: paths.describe('The first 5,000') }),
  ),
  'changes.list': query(
    'The first 5,000 unsaved changes of the whole hierarchy, with where each will be stored.',
    { dataset },
    z.object({
      total: z.number(),
      changes: z.array(change),
      merging: paths.describe('Datasets in which git has left a merge unfinished'),
      unfinished: z
        .array(z.object({ path, operation: z.enum(OPERATIONS) }))
        .optional()
        .describe('Everything that git has left unfinished, by dataset'),
      unreadable: z.array(failure).optional().describe('Subdatasets that could not be looked into'),
    }),
  ),
  'changes.diff': query(
    'How a path differs from its saved state.',
    {
      dataset,
      path,
      sides: z.boolean().optional().describe('Of a conflict, compare mine with theirs instead'),
    },
    comparison,
  ),
  'changes.discard': job(
    'Puts files back as they were saved. What they held is kept until `changes.forget`.',
    { dataset, paths: paths.optional(), recursive },
    report,
    (p) => ({ title: `Discard changes to ${subject(p)}` }),
  ),
  'changes.discarded': query(
    'What was discarded, deleted or replaced and can be brought back, newest first.',
    { dataset },
    z.object({ discarded: z.array(discarded) }),
  ),
  'changes.undo': job('Brings back what was discarded.', { dataset, id: discardId }, report, () => ({
    title: 'Bring back discarded changes',
  })),
  'changes.reveal': job(
    'Takes the marks assume-unchanged and skip-worktree off the files that were edited, so that they can be saved.',
    { dataset },
    report,
    () => ({ title: 'Show hidden edits' }),
  ),
  'changes.forget': job('Deletes for good what was discarded.', { dataset, id: discardId }, report, () => ({
    title: 'Delete discarded changes',
  })),
};
