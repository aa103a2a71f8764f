import * as z from 'zod';
import { amount, atRevision, dataset, path, paths, summary } from './common';
import { query } from './method';

export const entry = z.object({
  name: z.string(),
  kind: z.enum(['file', 'folder', 'subdataset', 'symlink']),
  size: z.number().nullable().optional(),
  content: z.enum(['here', 'absent', 'git', 'untracked']).optional(),
  installed: z.boolean().optional(),
  unreadable: z
    .boolean()
    .optional()
    .describe('A subdataset that is there but cannot be read; listing it names the cause'),
  key: z.string().optional().describe('The git-annex key of an annexed file'),
  unlocked: z.boolean().optional(),
  target: z.string().optional().describe('Where a symlink points'),
});
export type Entry = z.infer<typeof entry>;

const rollup = summary.extend({ inGit: amount });
export type Rollup = z.infer<typeof rollup>;

const stamps = z
  .object({
    files: z.string(),
    content: z.string(),
    history: z.string(),
    siblings: z.string(),
    subdatasets: z.string(),
  })
  .describe(
    'The parts of `stamp`: `files` for the work tree and the index, `content` for what is here and what git-annex records, ' +
      "`history` for branches, tags and stashes (a sibling's too), `siblings` for the git config, and `subdatasets` for what is installed",
  );
export type Stamps = z.infer<typeof stamps>;

export const treeMethods = {
  'tree.list': query(
    'The direct children of a folder or subdataset, without `.git`.',
    { dataset, path: path.optional(), revision: atRevision },
    z.object({ entries: z.array(entry) }),
  ),
  'tree.rows': query(
    'As `tree.list`, for the window: in natural order, as JSON text, and left out if their digest is `unless`.',
    {
      dataset,
      path: path.optional(),
      revision: atRevision,
      unless: z.string().optional(),
      follow: paths.optional().describe('Folders whose `tree.stamp` is taken first'),
    },
    z.object({
      digest: z.string(),
      entries: z.string().optional(),
      stamp: z.string().optional(),
      stamps: stamps.optional(),
    }),
  ),
  'tree.rollups': query(
    'Totals of a folder and of each folder and subdataset in it, through installed subdatasets.',
    { dataset, path: path.optional(), revision: atRevision },
    z.object({ total: rollup, children: z.array(rollup.extend({ name: z.string() })) }),
  ),
  'tree.copies': query(
    'How many trusted or semitrusted copies each file has; `null` where it is not annexed.',
    { dataset, paths },
    z.object({ copies: z.array(z.number().nullable()) }),
  ),
  'tree.stamp': query(
    'A value that changes when the listed folders or their datasets change.',
    { dataset, paths },
    z.object({ stamp: z.string(), stamps }),
  ),
  'tree.file': query(
    'Where on disk a file or folder is, and whether opening it could run it.',
    { dataset, path, needContent: z.boolean().optional() },
    z.object({ location: z.string(), executable: z.boolean() }),
  ),
};
