import * as z from 'zod';
import { baseName } from '../paths';
import { dataset, path, report } from './common';
import { job } from './method';

export const mergeMethods = {
  'merge.settle': job(
    'Settles one conflict that git left. `edited` takes the file as it is on disk.',
    { dataset, path, side: z.enum(['mine', 'theirs', 'edited']) },
    report,
    (p) => ({ title: `Settle ${baseName(p.path)}` }),
  ),
  'merge.continue': job(
    'Goes on with a rebase, cherry-pick, revert or `git am` whose conflicts are settled, as far as the next one.',
    { dataset },
    report,
    () => ({ title: 'Continue what git left unfinished' }),
  ),
  'merge.abort': job(
    'Aborts a merge, or whatever else git left unfinished. What that takes away is kept as a discarded change.',
    { dataset },
    report,
    () => ({ title: 'Abort what git left unfinished' }),
  ),
};
