import * as z from 'zod';
import { baseName } from '../paths';
import { commandLine, dataladCommand } from '../shell';
import { changeState } from './changes';
import { dataset, depth, path, recursive, report, subject } from './common';
import { job } from './method';

const side = z.enum(['mine', 'theirs']);
export type Side = z.infer<typeof side>;

const conflict = z.object({
  path,
  holder: path.describe('The dataset that it is in'),
  subdataset: z.boolean(),
  mine: z.object({ commit: z.string(), state: changeState }),
  theirs: z.object({ commit: z.string(), state: changeState }),
});
export type Conflict = z.infer<typeof conflict>;

export const updateMethods = {
  'dataset.update': job(
    'Fetches and merges. While any conflict is unsettled, no file and no branch changes.',
    {
      dataset,
      recursive,
      depth,
      sibling: z.string().min(1).optional().describe('By default, the one that each branch follows'),
      how: z.enum(['merge', 'ff-only', 'fetch']).optional(),
      follow: z
        .enum(['sibling', 'parent'])
        .optional()
        .describe("Subdatasets go to their sibling's newest state, or to what their parent records"),
      reobtain: z.boolean().optional().describe('Get the new content of files whose content was here'),
      keep: z.array(z.strictObject({ path, side })).optional().describe('Settles conflicts'),
      fetch: z.boolean().optional().describe('With false, what was last fetched is merged'),
    },
    report.extend({ conflicts: z.array(conflict).optional() }),
    (p) => ({
      title: `${p.how === 'fetch' ? 'Fetch' : 'Update'} ${subject(p)}`,
      command: dataladCommand(p.dataset, [
        ['update', '-d', '.', `--how=${p.how ?? 'merge'}`, p.sibling && `--sibling=${p.sibling}`],
        p.recursive && ['-r', p.depth !== undefined && ['-R', String(p.depth)]],
        [p.follow === 'parent' && '--follow=parentds', p.reobtain && '--reobtain-data'],
      ]),
    }),
  ),
  'merge.settle': job(
    'Settles one conflict of a merge that git left unfinished. `edited` takes the file as it is on disk.',
    { dataset, path, side: z.enum(['mine', 'theirs', 'edited']) },
    report,
    (p) => ({ title: `Settle ${baseName(p.path)}` }),
  ),
  'merge.abort': job('Aborts a merge that git left unfinished.', { dataset }, report, (p) => ({
    title: 'Abort the merge',
    command: commandLine('git', '-C', p.dataset, 'merge', '--abort'),
  })),
};
