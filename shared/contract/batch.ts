import * as z from 'zod';
import { dataset, problem, report } from './common';
import { importMethods } from './import';
import { job, query } from './method';

const word = z
  .string()
  .trim()
  .regex(/^[^\r\n\0]*$/, 'must be one line');
const count = z.int().min(1).max(100_000);

const resources = {
  partition: word.optional(),
  account: word.optional(),
  time: word.optional().describe("For each job, in sbatch's form: `2:00:00`"),
  memory: word.optional().describe('For each job: `8G`'),
  cpus: count.optional(),
};

export const cluster = z.strictObject({
  host: word
    .optional()
    .describe('The login node, as `[user@]name` or an ssh:// address; by default `sbatch` runs here'),
  ...resources,
  via: word
    .optional()
    .describe("A sibling that both sides reach; by default the cluster sees the dataset's own path"),
  folder: word
    .optional()
    .describe('With `via`, where batches are kept on the cluster; `lading-batches` by default'),
  scratch: word.optional().describe("Where jobs make their clones; the node's temporary folder by default"),
  lading: word.optional().describe("The path of Lading's `bin/lading` on the cluster"),
  setup: z.string().optional().describe('Shell lines to run first, such as `module load git-annex`'),
});
export type Cluster = z.infer<typeof cluster>;

export const splitImport = importMethods['import.addUrls'].params
  .omit({ dataset: true, only: true })
  .extend({ column: z.string().describe('One job for each of its values') });

const work = {
  dataset,
  each: z
    .string()
    .min(1)
    .optional()
    .describe('A glob; `{item}` stands for each match and `{item.name}` for its last part'),
  cmd: z.string().optional(),
  inputs: z.array(z.string()).optional(),
  outputs: z.array(z.string()).optional(),
  container: z.string().optional(),
  message: z.string().optional(),
  import: splitImport.optional().describe('In place of `each` and `cmd`: a URL table, split by a column'),
};
export type BatchWork = z.infer<z.ZodObject<typeof work>>;

const scheduler = z.enum(['local', 'slurm']);
export const batchRequest = {
  ...work,
  scheduler: scheduler.default('local'),
  atOnce: count.optional().describe('The most jobs at a time; locally, one for each core by default'),
  cluster: cluster.optional(),
};

export const jobStatus = z.object({
  item: z.string(),
  state: z.enum(['queued', 'running', 'finished', 'merged', 'failed', 'cancelled', 'conflict']),
  cause: problem.optional(),
});
export type JobStatus = z.infer<typeof jobStatus>;

const batch = z.object({
  id: z.string(),
  title: z.string(),
  scheduler,
  cluster,
  startedAt: z.number(),
  jobs: z.array(jobStatus),
  problem: problem.optional().describe('Why the cluster cannot be asked; `jobs` are then as last seen'),
});
export type Batch = z.infer<typeof batch>;

const one = { dataset, id: z.string() };
const jobs = z
  .array(z.int().min(0))
  .optional()
  .describe('Indices of jobs; by default all that it applies to');
export const batchTitle = (p: BatchWork, run: string, importing: string): string =>
  p.import ? `${importing} by ${p.import.column}` : `${run} for each of ${p.each}`;

export const batchMethods = {
  'batch.plan': query(
    'The jobs that a batch would have.',
    work,
    z.object({
      total: z.number(),
      first: z.array(
        z.object({
          item: z.string(),
          command: z.string(),
          inputs: z.array(z.string()),
          outputs: z.array(z.string()),
        }),
      ),
      notInstalled: z.array(z.string()).describe('Subdatasets that must be installed to see all the items'),
    }),
  ),
  'batch.check': query(
    'Whether a cluster has what a batch needs.',
    { dataset, cluster },
    z.object({ needs: z.array(z.object({ name: z.string(), found: z.boolean(), advice: z.string() })) }),
  ),
  'batch.start': job(
    'Starts a batch, which goes on without Lading.',
    batchRequest,
    report.extend({ id: z.string() }),
    (p) => ({ title: batchTitle(p, 'Start a run', 'Start an import') }),
  ),
  'batch.list': query(
    "A dataset's batches, newest first, with the state of each job.",
    { dataset },
    z.object({ batches: z.array(batch) }),
  ),
  'batch.log': query(
    "The end of one job's log.",
    { ...one, job: z.int().min(0) },
    z.object({ text: z.string() }),
  ),
  'batch.cancel': job('Cancels queued and running jobs.', { ...one, jobs }, report, () => ({
    title: 'Cancel batch jobs',
  })),
  'batch.retry': job(
    'Starts failed and cancelled jobs again, from the present state of the dataset.',
    { ...one, jobs, resources: z.strictObject(resources).optional() },
    report,
    () => ({ title: 'Retry batch jobs' }),
  ),
  'batch.merge': job(
    'Merges the finished jobs; with `wait`, once all have ended, and then reports the failed ones too.',
    { ...one, wait: z.boolean().optional() },
    report,
    () => ({ title: 'Merge batch results' }),
  ),
  'batch.remove': job(
    'Forgets a batch and deletes its logs. Without `discard`, it refuses while any result is not merged.',
    { ...one, discard: z.boolean().optional() },
    report,
    () => ({ title: 'Remove a batch' }),
  ),
  'batch.work': job(
    "What a batch's job script calls: does the jobs of one round, or the one at `index`.",
    { folder: z.string(), round: z.string().regex(/^\d+$/), index: z.int().min(0).optional() },
    report,
    () => ({ title: 'Batch' }),
  ),
};
