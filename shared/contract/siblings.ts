import * as z from 'zod';
import { dataladCommand } from '../shell';
import { amount, dataset, depth, paths, problem, recursive, report } from './common';
import { job, query } from './method';

const name = z.string().min(1).describe("The sibling's name");

const sibling = z.object({
  name: z.string(),
  kind: z.enum(['path', 'ssh', 'http', 'ria', 'special', 'other']),
  type: z.string().optional().describe('Of a special remote: `directory`, `S3`, `ora`…'),
  url: z.string(),
  pushUrl: z.string().optional(),
  enabled: z.boolean(),
  followed: z.boolean().describe('The current branch follows it'),
  takesContent: z.boolean().describe('Itself, or through a sibling that it depends on'),
  annexIgnore: z.boolean(),
  trust: z.enum(['trusted', 'semitrusted', 'untrusted', 'dead']),
  ahead: z.number().nullable().describe('Commits that it lacks, as last seen; null for a special remote'),
  behind: z.number().nullable(),
  holds: amount.describe('Of `content`, by the location log'),
  datasets: z.number().describe('How many of the datasets have it'),
  wanted: z.string(),
  groups: z.array(z.string()),
  dependsOn: z.array(z.string()),
  defaultRefs: z.array(z.string()),
});
export type Sibling = z.infer<typeof sibling>;

const push = {
  dataset,
  to: name,
  paths: paths.optional().describe('Only this content, and the history of the datasets that hold it'),
  since: z.string().min(1).optional().describe('Only what changed after this revision; `^` is the last push'),
  recursive,
  depth,
  data: z.enum(['auto', 'none', 'all', 'every-version']).default('auto'),
  refs: z.enum(['current', 'all']).default('current').describe('`all` is every branch and tag'),
  missing: z.enum(['fail', 'skip']).default('fail').describe('For a dataset without the sibling'),
  force: z.boolean().optional().describe("Replace the sibling's branches where they have diverged"),
  verify: z.boolean().optional().describe('Ask the sibling about every file, whatever the location log says'),
  jobs: z.int().min(1).max(64).optional(),
};

const plannedPush = z.object({
  path: z.string(),
  commits: z.number(),
  content: amount,
  atMost: z.boolean().describe('A wanted rule may leave some of the content out'),
  notHere: z.number().describe('Files that neither this clone nor the sibling holds'),
  stranded: z.number().describe('Files that stay behind because the sibling takes no content'),
  action: z.enum(['push', 'skip', 'create']),
  problem: problem.optional(),
});
export type PlannedPush = z.infer<typeof plannedPush>;

const DATALAD_DATA = { auto: false, none: '--data=nothing', all: '--data=anything' } as const;

export const siblingsMethods = {
  'sibling.list': query(
    'The siblings, as they were last seen. With `recursive`, figures are summed over installed subdatasets.',
    { dataset, recursive },
    z.object({ siblings: z.array(sibling), content: amount, datasets: z.number() }),
  ),
  'sibling.pushPlan': query(
    'What a push would send, from what was last seen of the sibling.',
    push,
    z.object({ datasets: z.array(plannedPush), freeBytes: z.number().nullable() }),
  ),
  'sibling.push': job(
    'Sends content and then history, subdatasets before their parents.',
    push,
    report,
    (p) => ({
      title: `Push to ${p.to}`,
      command:
        p.data === 'every-version' || p.refs === 'all'
          ? undefined
          : dataladCommand(
              p.dataset,
              [
                ['push', `--to=${p.to}`, DATALAD_DATA[p.data], p.since && `--since=${p.since}`],
                p.recursive && ['-r', p.depth !== undefined && ['-R', String(p.depth)]],
                p.jobs !== undefined && ['-J', String(p.jobs)],
                p.force ? `--force=${p.verify ? 'all' : 'gitpush'}` : p.verify && '--force=checkdatapresent',
              ],
              p.paths,
            ),
    }),
  ),
  'sibling.branchHere': job(
    'Puts a detached HEAD on a new branch, so that it can be pushed.',
    { dataset },
    report,
    () => ({ title: 'Create a branch' }),
  ),
};
