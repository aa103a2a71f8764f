import * as z from 'zod';
import { dataset, path } from './common';
import { query } from './method';

const hit = z.object({ path, size: z.number().nullable(), content: z.enum(['here', 'absent', 'git']) });
export type Hit = z.infer<typeof hit>;

const text = z
  .string()
  .describe(
    'Words or globs, and filters: `is:here`, `is:absent`, `is:git`, `size>10MB`, `meta:field=value`, `tag:name`',
  );

export const searchMethods = {
  'search.files': query(
    'The saved files that match, best first, through installed subdatasets.',
    { dataset, text, limit: z.int().min(0).default(100) },
    z.object({
      hits: z.array(hit),
      total: z.number(),
      bytes: z.number(),
      notInstalled: z.number().describe('Subdatasets that could not be searched'),
    }),
  ),
  'search.paths': query(
    'The paths of all files that match, to get, drop or copy them.',
    { dataset, text },
    z.object({ paths: z.array(path) }),
  ),
};
