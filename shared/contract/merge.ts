import * as z from 'zod';
import { baseName } from '../paths';
import { commandLine } from '../shell';
import { dataset, path, report } from './common';
import { job } from './method';

export const mergeMethods = {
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
