import * as z from 'zod';
import { dataset, problem } from './common';
import { query } from './method';

const commit = z.object({
  commit: z.string(),
  parents: z.array(z.string()),
  author: z.string(),
  email: z.string(),
  date: z.number().describe('Milliseconds since the epoch'),
  message: z.string(),
});

const patterns = z.array(z.string());

const run = commit.extend({
  cmd: z.string(),
  pwd: z.string(),
  inputs: patterns,
  outputs: patterns,
  extraInputs: patterns,
  chain: z.array(z.string()).describe('The commits that this is a rerun of, oldest first'),
  exit: z.number().nullable(),
  sidecar: z.boolean(),
});
export type RunSummary = z.infer<typeof run>;

export const runsMethods = {
  'run.list': query(
    'The run records reachable from HEAD, newest first, as recorded.',
    { dataset },
    z.object({ runs: z.array(run), unreadable: z.array(commit.extend({ problem })) }),
  ),
};
