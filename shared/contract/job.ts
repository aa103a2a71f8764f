import * as z from 'zod';
import { fix, nothing, problem, report } from './common';
import { query } from './method';

const progress = z.object({
  phase: z.string(),
  bytes: z.number(),
  totalBytes: z.number(),
  items: z.number(),
  totalItems: z.number(),
  bytesPerSecond: z.number(),
});
export type Progress = z.infer<typeof progress>;

const cause = z.object({
  problem: problem.describe('That of the first failure'),
  count: z.number(),
  paths: z.array(z.string()).describe('The first few'),
  fixes: z.array(fix).describe('Those of all its failures, which may lie in several datasets'),
});
export type Cause = z.infer<typeof cause>;

const get = z.object({
  dataset: z.string(),
  paths: z.array(z.string()),
  except: z.array(z.string()).describe('Subdatasets below `paths` that are left out'),
});
export type Get = z.infer<typeof get>;

const jobInfo = z.object({
  id: z.string(),
  method: z.string(),
  title: z.string(),
  command: z.string().optional(),
  dataset: z.string().optional().describe('Its `dataset` parameter, where it has one'),
  state: z.enum(['waiting', 'running', 'done', 'partly-failed', 'failed', 'cancelled']),
  waitingFor: z
    .string()
    .optional()
    .describe('While it is waiting: who is changing the dataset, or the server that is to be tried again'),
  progress,
  startedAt: z.number(),
  endedAt: z.number().optional(),
  report: report.optional().describe('Holds the first failures only'),
  failureCount: z.number(),
  causes: z.array(cause).optional().describe('All failures by their cause; the 50 commonest'),
  gets: z.number().optional().describe('How many entries `job.gets` has for it'),
  error: problem.optional(),
});
export type JobInfo = z.infer<typeof jobInfo>;

const question = z.object({
  title: z.string(),
  message: z.string(),
  verbatim: z.string().optional().describe('Text to show exactly, such as a command or a fingerprint'),
  warning: z.string().optional(),
  fields: z.array(
    z.object({
      name: z.string(),
      label: z.string(),
      secret: z.boolean().optional(),
      value: z.string().optional(),
    }),
  ),
  checkbox: z.object({ label: z.string(), checked: z.boolean() }).optional(),
  confirm: z.string(),
});
export type Question = z.infer<typeof question>;

const answer = z.object({ values: z.record(z.string(), z.string()), checked: z.boolean() });
export type Answer = z.infer<typeof answer>;

const prompt = question.extend({ id: z.string() });
export type Prompt = z.infer<typeof prompt>;

const id = z.string();

export const jobMethods = {
  'job.list': query(
    'The jobs of this engine, oldest first, and the questions that the caller has been asked.',
    {},
    z.object({ jobs: z.array(jobInfo), prompts: z.array(prompt) }),
  ),
  'job.log': query(
    "A job's log from line `from` on; `next` is the `from` of the following call.",
    { id, from: z.int().min(0).optional() },
    z.object({ lines: z.array(z.string()), next: z.number() }),
  ),
  'job.gets': query(
    'The paths whose content a job has set out to get.',
    { id },
    z.object({ gets: z.array(get) }),
  ),
  'job.cancel': query('Ends a job and every process that it started.', { id }, nothing),
  'job.retry': query(
    'Runs an ended job again in its place. What is already done is skipped.',
    { id },
    nothing,
  ),
  'job.clear': query('Forgets the jobs that have ended.', {}, nothing),
  'job.answer': query('Answers a question; `null` declines.', { id, answer: answer.nullable() }, nothing),
};
