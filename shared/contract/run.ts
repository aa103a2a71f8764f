import * as z from 'zod';
import { doubleShellBraces } from '../run-text';
import { dataladCommand } from '../shell';
import { batchRequest, batchTitle } from './batch';
import { dataset, path, paths, problem, report } from './common';
import { runName, staleness } from './lineage';
import { job, query } from './method';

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

const details = run.extend({
  expanded: z.string().describe('The command as it would run now'),
  globbed: z.boolean().describe('Whether that depends on which files there are'),
  container: z.object({ name: z.string().nullable(), image: path }).nullable(),
  foreign: z.boolean().describe('Started in another dataset, so it cannot be rerun here'),
  changed: z.array(
    z.object({ path, state: z.enum(['added', 'modified', 'deleted']), subdataset: z.boolean() }),
  ),
  changedCount: z.number(),
});
export type RunDetails = z.infer<typeof details>;

const match = z.object({ pattern: z.string(), count: z.number(), notInstalled: z.boolean() });
export type Match = z.infer<typeof match>;

const verdict = z.object({
  path,
  state: z.enum(['identical', 'different', 'missing', 'extra']),
  patch: z.string().optional().describe('From the recorded text to the new'),
  note: z.string().optional(),
  kept: z.boolean().optional().describe('The new file is in `outputs`'),
});
export type Verdict = z.infer<typeof verdict>;

const draft = {
  dataset,
  cmd: z.string(),
  inputs: patterns.optional().describe('Paths or globs, relative to `pwd`'),
  outputs: patterns.optional().describe('Paths or globs, relative to `pwd`'),
  pwd: path.optional().describe('The folder to run in'),
  container: z.string().optional().describe("A name or an image's path; '' for the dataset's only container"),
};

const range = {
  dataset,
  revision: z.string().optional().describe('HEAD by default'),
  since: z.string().optional().describe("Every run after this commit; '' for all of history"),
  onto: z.string().optional().describe("Start from this commit; '' for the parent of the first run"),
  branch: z.string().optional().describe('A new branch for the results'),
};

const message = z
  .string()
  .refine((text) => !text.includes('\0'), 'holds a null character')
  .optional();
const explicit = z.boolean().optional().describe('Allow unsaved changes, and save the declared outputs only');
const short = (revision: string): string => revision.replace(/^([0-9a-f]{8})[0-9a-f]{32,}$/, '$1');
const firstLine = (text: string): string =>
  text
    .trim()
    .replace(/^(.{0,60}).*/s, '$1')
    .split('\n')[0] ?? '';

export const runMethods = {
  'run.list': query(
    'The run records reachable from HEAD, newest first, as recorded.',
    { dataset },
    z.object({ runs: z.array(run), unreadable: z.array(commit.extend({ problem })) }),
  ),
  'run.show': query(
    'One run, with the first of the files that it changed.',
    { dataset, revision: z.string() },
    details,
  ),
  'run.preview': query(
    'The command that `run.execute` would start, what its patterns match, and what would stop it.',
    draft,
    z.object({
      command: z.string().nullable(),
      inputs: z.array(match),
      outputs: z.array(match),
      problem: problem.optional(),
      warning: z.string().optional(),
    }),
  ),
  'run.execute': job(
    'Gets the inputs, runs a command, and saves what it changed under a run record.',
    { ...draft, message, explicit, sidecar: z.boolean().optional().describe('Keep the record in a file') },
    report.extend({ commit: z.string().nullable() }),
    (p) => ({
      title: `Run ${firstLine(p.message?.trim() || p.cmd)}`,
      command: dataladCommand(
        p.pwd ? `${p.dataset}/${p.pwd}` : p.dataset,
        [
          p.container === undefined ? 'run' : ['containers-run', p.container !== '' && ['-n', p.container]],
          [!!p.message && `--message=${p.message}`, p.explicit && '--explicit', p.sidecar && '--sidecar=yes'],
          p.inputs?.map((input) => `--input=${input}`),
          p.outputs?.map((output) => `--output=${output}`),
        ],
        [doubleShellBraces(p.cmd)],
      ),
    }),
  ),
  'run.leftovers': query(
    'What a run that failed or was cancelled left unsaved.',
    { dataset },
    z.object({
      leftovers: z.object({ message: z.string(), exit: z.number(), paths: z.array(path) }).nullable(),
    }),
  ),
  'run.keep': job(
    'Saves what a failed run left, under its record and exit code.',
    { dataset },
    report,
    (p) => ({
      title: 'Keep what the run left',
      command: dataladCommand(p.dataset, ['save', '-d', '.', '-r', '-F', '.git/COMMIT_EDITMSG']),
    }),
  ),
  'run.discard': job('Undoes what a failed run left.', { dataset }, report, () => ({
    title: 'Discard what the run left',
  })),
  'run.plan': query(
    'What `run.rerun` would do, oldest commit first.',
    range,
    z.object({
      onto: z.string().nullable(),
      steps: z.array(
        commit.pick({ commit: true, author: true, message: true }).extend({
          action: z.enum(['run', 'pick', 'merge', 'skip']),
          command: z.string().optional(),
          pwd: z.string().optional(),
        }),
      ),
    }),
  ),
  'run.script': query('The commands of a rerun as a shell script.', range, z.object({ script: z.string() })),
  'run.rerun': job('Runs one record, or a range, again.', { ...range, message, explicit }, report, (p) => ({
    title:
      p.since === undefined
        ? `Rerun ${short(p.revision ?? 'HEAD')}`
        : `Rerun up to ${short(p.revision ?? 'HEAD')}`,
    command: dataladCommand(
      p.dataset,
      [
        ['rerun', p.since !== undefined && `--since=${p.since}`, p.onto !== undefined && `--onto=${p.onto}`],
        [
          !!p.branch && `--branch=${p.branch}`,
          !!p.message && `--message=${p.message}`,
          p.explicit && '--explicit',
        ],
      ],
      p.revision ? [p.revision] : [],
    ),
  })),
  'run.verify': job(
    'Runs a record again in a throwaway clone, and compares the outputs with the recorded ones.',
    { dataset, revision: z.string().min(1) },
    z.object({
      identical: z.array(path),
      different: z.array(path),
      files: z.array(verdict),
      outputs: z
        .string()
        .optional()
        .describe('For a window: a work tree with the outputs that differ, kept while the engine runs'),
    }),
    (p) => ({ title: `Verify ${short(p.revision)}` }),
  ),
  'run.batch': job(
    'Runs a command for each item, each in a clone of its own; waits for all, and merges the results.',
    batchRequest,
    report.extend({ id: z.string() }),
    (p) => ({ title: batchTitle(p, 'Run', 'Import') }),
  ),
  'run.lineage': query(
    'Every run behind a file, nearest first, and the inputs that no run made.',
    { dataset, path },
    z.object({ runs: z.array(runName), sources: z.array(z.string()) }),
  ),
  'run.stale': query(
    'The outputs whose inputs changed since, directly or further up.',
    { dataset, paths: paths.optional() },
    staleness,
  ),
};
