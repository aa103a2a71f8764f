import * as z from 'zod';
import { plural } from '../format';
import { commandLine } from '../shell';
import { amount, dataset, path, recursive, report, subject } from './common';
import { job, query } from './method';

const share = amount.extend({ name: z.string() });
export type Share = z.infer<typeof share>;

const space = z.object({
  current: amount.describe('Content that the files of the work tree use; equal content counts once'),
  other: amount.describe('Content of other versions and branches, and unused content'),
  gitBytes: z.number(),
  leftoverBytes: z.number().describe('Unfinished downloads, and damaged content that was set aside'),
  datasets: z.array(share).describe('The largest, by all that each takes; the top one is named ""'),
  kinds: z.array(share).describe('Current content by file extension'),
  largest: z.array(share),
});
export type Space = z.infer<typeof space>;

const unusedKey = z.object({ subdataset: path.describe('"" for the dataset itself'), key: z.string() });
const unused = unusedKey.extend({
  size: z.number(),
  copies: z.number().describe('Recorded elsewhere, and not untrusted'),
  was: z
    .object({
      path,
      how: z.enum(['replaced', 'deleted']),
      commit: z.string(),
      subject: z.string(),
      time: z.number(),
    })
    .nullable()
    .describe('The last saved file with this content; `null` if no branch or tag ever had one'),
});
export type Unused = z.infer<typeof unused>;

export const housekeepingMethods = {
  'housekeeping.space': query('What takes the space, through installed subdatasets.', { dataset }, space),
  'housekeeping.unused': query(
    'Content that no branch, tag, stash or staged file uses, largest first, through installed subdatasets.',
    { dataset },
    z.object({ unused: z.array(unused) }),
  ),
  'housekeeping.dropUnused': job(
    'Drops unused content that is verified to be elsewhere.',
    {
      dataset,
      content: z.array(unusedKey),
      allowLoss: z.boolean().optional().describe('Also drop the last copy, which cannot be undone'),
    },
    report,
    (p) => ({ title: `Drop ${plural(p.content.length, 'unused version')}` }),
  ),
  'housekeeping.check': job(
    "Checks git's objects, the saved links, and each file's content against its checksum. Damaged content is set aside.",
    { dataset, recursive, fast: z.boolean().optional().describe('Compare sizes only') },
    report,
    (p) => ({
      title: `Check ${subject(p)}`,
      command: p.recursive
        ? undefined
        : commandLine('git', '-C', p.dataset, 'annex', 'fsck', p.fast && '--fast'),
    }),
  ),
  'housekeeping.mendLinks': job(
    'Mends and saves annexed files that were moved by hand and saved with a link that leads nowhere, or without their content.',
    { dataset, recursive },
    report,
    (p) => ({ title: `Mend the links in ${subject(p)}` }),
  ),
  'housekeeping.history': query(
    'The length of the git-annex branch, and the siblings that have one.',
    { dataset },
    z.object({ commits: z.number(), dead: z.number(), siblings: z.array(z.string()) }),
  ),
  'housekeeping.squash': job(
    "Forgets the git-annex branch's history. Files, their history and their present locations stay.",
    {
      dataset,
      dropDead: z.boolean().optional().describe('Also forget repositories marked as dead'),
      siblings: z.array(z.string()).optional().describe('Replace their git-annex branch with the short one'),
    },
    report,
    (p) => ({
      title: `Squash the git-annex history of ${subject(p)}`,
      command: commandLine('git', '-C', p.dataset, 'annex', 'forget', '--force', p.dropDead && '--drop-dead'),
    }),
  ),
  'housekeeping.diagnostics': query(
    'Versions and abilities for a bug report, with no path, name, address or secret.',
    { dataset: dataset.optional() },
    z.object({ sections: z.record(z.string(), z.record(z.string(), z.string())) }),
  ),
};
