import * as z from 'zod';
import { lastName } from '../paths';
import { dataset, path, report } from './common';
import { job, query } from './method';

const datasetInfo = z.object({
  root: z.string(),
  name: z.string(),
  id: z.string().nullable().describe('`null` for a plain git repository'),
  branch: z.string().nullable().describe('`null` for a detached HEAD; never the adjusted branch'),
  adjusted: z.boolean(),
  annex: z.boolean(),
  siblings: z.array(z.string()),
  superdataset: z.string().nullable(),
});
export type DatasetInfo = z.infer<typeof datasetInfo>;

export const datasetsMethods = {
  'dataset.info': query('Facts about the dataset that holds a folder.', { dataset }, datasetInfo),
  'dataset.subdataset': query(
    'What the superdataset records about a subdataset.',
    { dataset, path },
    z.object({ commit: z.string(), id: z.string().nullable(), url: z.string().nullable() }),
  ),
  'dataset.clearLock': job(
    'Removes a leftover `index.lock`, unless a process may still hold it.',
    { dataset },
    report,
    (p) => ({ title: `Clear the lock of ${lastName(p.dataset)}` }),
  ),
};
