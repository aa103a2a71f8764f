import * as z from 'zod';
import { dataset, nothing, path, unreadableSubdatasets } from './common';
import { query } from './method';

export const hit = z.object({
  path,
  size: z.number().nullable(),
  content: z.enum(['here', 'absent', 'git']),
});
export type Hit = z.infer<typeof hit>;

const folderHit = z.object({
  path,
  kind: z.enum(['folder', 'subdataset']),
  installed: z.boolean().optional(),
});
export type FolderHit = z.infer<typeof folderHit>;

const text = z
  .string()
  .describe(
    'Words or globs, and filters: `is:here`, `is:absent`, `is:git`, `size>10MB`, `meta:field=value`, `tag:name`. A `-` before any of them excludes it',
  );

export const searchMethods = {
  'search.files': query(
    'The saved files that match, best first, through installed subdatasets.',
    {
      dataset,
      text,
      limit: z.int().min(0).default(100),
      folders: z
        .int()
        .min(0)
        .max(100)
        .optional()
        .describe('Also give this many of the folders and subdatasets that match'),
    },
    z.object({
      hits: z.array(hit),
      total: z.number(),
      bytes: z.number(),
      notInstalled: z.number().describe('Subdatasets that could not be searched'),
      folders: z.array(folderHit).optional(),
      unreadable: unreadableSubdatasets,
    }),
  ),
  'search.prepare': query(
    'Loads the index of a dataset that has been searched before, so that the next search is quick.',
    { dataset, always: z.boolean().optional().describe('Also make the index of one that has not') },
    nothing,
  ),
  'search.paths': query(
    'The paths of all files that match, to get, drop or copy them.',
    { dataset, text },
    z.object({ paths: z.array(path) }),
  ),
};
