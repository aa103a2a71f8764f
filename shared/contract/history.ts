import * as z from 'zod';
import { baseName } from '../paths';
import { commandLine } from '../shell';
import { comparison } from './changes';
import {
  changeState,
  dataset,
  failure,
  message,
  other,
  path,
  paths,
  recursive,
  report,
  revision,
  subject,
} from './common';
import { job, query } from './method';

const name = z.string().min(1);

const commit = z.object({
  id: z.string(),
  parents: z.array(z.string()),
  author: z.string(),
  time: z.number(),
  subject: z.string(),
  labels: z.array(z.object({ name: z.string(), kind: z.enum(['branch', 'tag', 'sibling']) })),
  file: z
    .object({ path, deleted: z.boolean() })
    .optional()
    .describe("In a file's history: its path then, in the dataset that holds it"),
});
export type Commit = z.infer<typeof commit>;

const changed = z.object({ path, state: changeState, subdataset: z.boolean(), from: path.optional() });
export type CommittedChange = z.infer<typeof changed>;

const size = z.number().nullable();
const difference = z.object({
  path,
  state: z.enum(['added', 'modified', 'deleted', 'renamed']),
  from: path.optional().describe('The earlier name of what was renamed'),
  subdataset: z.boolean().optional(),
  sizes: z.tuple([size, size]).optional().describe('Before and after; 0 for no file, `null` if unknown'),
});
export type Difference = z.infer<typeof difference>;

const ref = z.object({ name: z.string(), id: z.string(), time: z.number(), subject: z.string() });

export const historyMethods = {
  'history.log': query(
    'The commits of the dataset, or of one path in the dataset that holds it, newest first.',
    {
      dataset,
      path: path.optional(),
      revision: revision.optional(),
      search: message.optional().describe('Text in the message, in any case'),
      limit: z.int().min(1).max(100_000).default(200),
    },
    z.object({
      holder: path.describe('The dataset that the commits belong to'),
      commits: z.array(commit),
      more: z.boolean(),
    }),
  ),
  'history.commit': query(
    'One commit, and the first 5,000 changes since its first parent.',
    { dataset, revision },
    commit.extend({ email: z.string(), body: z.string(), total: z.number(), changes: z.array(changed) }),
  ),
  'history.diff': query(
    'What a commit did to a path; with `since`, how two commits differ in it.',
    {
      dataset,
      revision: revision.nullable().describe('A commit, branch or tag, or `null` for the work tree'),
      other,
      path,
      since: revision.optional(),
      from: path.optional().describe('Its earlier name'),
    },
    comparison,
  ),
  'history.compare': query(
    'The paths that differ between two commits, branches or tags, sorted.',
    {
      dataset,
      from: revision.nullable().describe('A commit, branch or tag, or `null` for a state with no files'),
      to: revision,
      recursive,
      sizes: z.boolean().optional().describe('Give the sizes of files, annexed or not'),
      limit: z.int().min(0).optional(),
    },
    z.object({
      changes: z.array(difference),
      total: z.number().describe('Without `limit`'),
      from: z.string().nullable().describe('The commit that `from` names'),
      to: z.string(),
      unread: z.array(failure).optional().describe('Subdatasets that changed, and could not be looked into'),
    }),
  ),
  'history.get': job(
    'Gets the content that files had at a revision. It checks nothing out.',
    { dataset, revision, paths },
    report,
    (p) => ({ title: `Get a version of ${subject(p)}` }),
  ),
  'history.restore': job(
    'Puts an old version of a file in place, unsaved, and gets its content. Unsaved edits to it are discarded.',
    {
      dataset,
      path,
      revision,
      from: path.optional().describe('Its path then, in the dataset that holds it'),
    },
    report,
    (p) => ({ title: `Restore ${baseName(p.path)}` }),
  ),
  'history.refs': query(
    'Branches, those that only a sibling has included, and tags.',
    { dataset },
    z.object({
      branches: z.array(ref.extend({ current: z.boolean(), sibling: z.string().optional() })),
      tags: z.array(ref),
    }),
  ),
  'history.createBranch': job(
    'Creates a branch.',
    { dataset, name, revision: revision.optional(), switch: z.boolean().optional() },
    report,
    (p) => ({
      title: `Create the branch ${p.name}`,
      command: commandLine(
        'git',
        '-C',
        p.dataset,
        p.switch ? ['switch', '-c'] : 'branch',
        p.name,
        p.revision,
      ),
    }),
  ),
  'history.createTag': job(
    'Gives a saved state a name.',
    { dataset, name, revision: revision.optional(), message: message.optional() },
    report,
    (p) => ({
      title: `Create the tag ${p.name}`,
      command: commandLine('git', '-C', p.dataset, 'tag', '-m', p.message || p.name, p.name, p.revision),
    }),
  ),
  'history.switch': job(
    'Switches to a branch, or to a tag without a branch. Unsaved changes come along unless they are in the way.',
    { dataset, name, kind: z.enum(['branch', 'tag']).optional() },
    report,
    (p) => ({
      title: `Switch to ${p.name}`,
      // A fetched branch can be named like an option, and git has no way to say that it is none.
      command: p.name.startsWith('-') ? undefined : commandLine('git', '-C', p.dataset, 'checkout', p.name),
    }),
  ),
};
