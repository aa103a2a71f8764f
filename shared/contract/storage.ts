import * as z from 'zod';
import { amount, dataset, paths, report } from './common';
import { job, query } from './method';

const unpushed = z.object({
  commits: z.number(),
  branches: z.array(z.string()).describe('Branches and tags that hold them'),
  detached: z.boolean().describe('Some are on no branch'),
});
export type Unpushed = z.infer<typeof unpushed>;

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
  unsaved: z.number(),
  records: z.number().describe('Records of copies, URLs and metadata that no sibling has'),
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
    'What would be lost with this disk, for each installed dataset, from what was last seen of the siblings.',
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
    },
    report,
    () => ({ title: 'Free up space' }),
  ),
  'storage.keepStashes': job(
    'Gives each stash a branch, so that a backup takes it along.',
    { dataset },
    report,
    () => ({ title: 'Keep stashes as branches' }),
  ),
};
