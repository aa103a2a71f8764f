import * as z from 'zod';
import { amount, checksum, dataset, paths, report } from './common';
import { standing } from './copies';
import { job, query } from './method';

const unpushed = z.object({
  commits: z.number(),
  branches: z.array(z.string()).describe('Branches and tags that hold them'),
  detached: z.boolean().describe('Some are on no branch'),
});
export type Unpushed = z.infer<typeof unpushed>;

const named = amount.extend({
  paths: z.array(z.string()).describe('Of the first thousand that are present files'),
  old: z.number().describe('How many are old versions'),
});
export type NamedAmount = z.infer<typeof named>;

const safety = z.object({
  path: z.string(),
  siblings: z.array(z.string()),
  here: amount.describe('All content in this clone, old versions included; equal content counts once'),
  onlyHere: amount.describe('Content of present files that has no other copy'),
  oldOnlyHere: amount.describe('The same for content that no present file uses'),
  examples: z.array(z.string()).describe('The largest files of `onlyHere`'),
  freeable: amount.describe('Content of present files that has another copy'),
  oldFreeable: amount,
  sameDisk: z
    .array(z.string())
    .describe('Siblings on the same disk that hold the only other copy of something'),
  unpushed,
  stashes: z.number(),
  looseRefs: z
    .array(z.string())
    .describe('Refs that are no branch or tag, and hold history that no sibling has'),
  unsaved: z.number(),
  hidden: z.array(z.string()).describe('Of `unsaved`, the edits that git has been told to overlook'),
  records: z.number().describe('Records of copies, URLs and metadata that no sibling has'),
  lost: named.describe('Content with no whole copy left, here or anywhere that is known'),
  outOfReach: named.describe('Content that is not here, and only in siblings that could not be checked'),
  unchecked: z
    .object({ onlyHere: amount, oldOnlyHere: amount, commits: z.number(), records: z.number() })
    .describe('The part of these that is recorded in a sibling which could not be checked'),
  urlOnly: named.describe('Content whose only other copy is a URL'),
  ignored: z.object({ files: z.number(), examples: z.array(z.string()) }).describe('No backup takes these'),
  basis: z
    .enum(['checked', 'recorded', 'unchecked'])
    .describe('How well the worst known of the other copies that count is known'),
  checkedAt: z
    .number()
    .optional()
    .describe('The oldest check on which those rest, in milliseconds since the epoch'),
  standings: z.array(standing.extend({ name: z.string() })).describe('Of each sibling, and of the web'),
});
export type Safety = z.infer<typeof safety>;

export const loss = z.object({
  path: z.string().describe('Of the dataset that would lose it'),
  kind: z.enum([
    'content',
    'commits',
    'tags',
    'stashes',
    'unsaved',
    'ignored',
    'discarded',
    'records',
    'worktrees',
    'hidden-edits',
    'refs',
    'reflog',
    'unfinished',
    'repositories',
    'git-folder',
    'borrowers',
    'unreadable',
  ]),
  text: z.string(),
  code: z.string().optional().describe('The error that kept it from being checked'),
  names: z.array(z.string()).optional().describe('The first 200 of the files or refs that it is about'),
  count: z.number().optional().describe('How many there are'),
});
export type Loss = z.infer<typeof loss>;

export const storageMethods = {
  'storage.safety': query(
    'What would be lost with this disk, for each installed dataset. It looks into folders, and uses no network.',
    { dataset },
    z.object({ datasets: z.array(safety), freeBytes: z.number().nullable() }),
  ),
  'storage.losses': query(
    'What an uninstall would lose, from what was last seen of the siblings.',
    { dataset, paths },
    z.object({
      losses: z.array(loss),
      notes: z.array(z.string()).describe('Why some siblings do not count'),
      recordedOnly: z.array(z.string()).describe('Siblings across a network, which were not asked'),
      datasets: z.number(),
      content: amount,
    }),
  ),
  'storage.free': job(
    'Drops all content that is verified to be elsewhere, and leaves the rest.',
    {
      dataset,
      paths: paths.optional().describe('Only these datasets'),
      only: z.enum(['old-versions']).optional(),
      checksum,
    },
    report,
    () => ({ title: 'Free up space' }),
  ),
  'storage.acceptLoss': job(
    'Records that the content with no copy left is lost, so that it raises no more alarms. It deletes nothing.',
    { dataset },
    report,
    () => ({ title: 'Accept the loss' }),
  ),
  'storage.keepStashes': job(
    'Gives each stash a branch, so that a backup takes it along.',
    { dataset, otherRefs: z.boolean().optional().describe("Also each of Safety's `looseRefs`") },
    report,
    (p) => ({ title: `Keep ${p.otherRefs ? 'commits' : 'stashes'} as branches` }),
  ),
};
