import * as z from 'zod';
import { baseName } from '../paths';
import { dataset, path, report } from './common';
import { job, query } from './method';

const fields = z.record(z.string(), z.array(z.string()));

export const metadataMethods = {
  'metadata.read': query("An annexed file's git-annex metadata.", { dataset, path }, z.object({ fields })),
  'metadata.set': job(
    'Replaces the values of the fields given; an empty list removes a field.',
    { dataset, path, fields },
    report,
    (p) => ({ title: `Change the metadata of ${baseName(p.path)}` }),
  ),
};
