import * as z from 'zod';
import { dataladCommand } from '../shell';
import { amount, dataset, depth, path, paths, recursive, report, subject } from './common';
import { job, query } from './method';

const copy = z.object({
  uuid: z.string(),
  name: z.string(),
  here: z.boolean(),
  description: z.string(),
  trust: z.enum(['trusted', 'semitrusted', 'untrusted']),
  access: z.enum(['here', 'sibling', 'not-enabled', 'not-connected']),
});
export type Copy = z.infer<typeof copy>;

const plan = z.object({
  missing: amount.describe('What a get would fetch; equal content counts once'),
  present: amount.describe('What a drop would remove'),
  onlyHere: amount.describe('Present content with no other known copy'),
  unknownSizes: z.number(),
  notInstalled: z.number().describe('Subdatasets whose size is unknown until they are installed'),
  freeBytes: z.number().nullable(),
});
export type ContentPlan = z.infer<typeof plan>;

const selection = { dataset, paths: paths.optional(), recursive };

export const contentMethods = {
  'content.whereis': query(
    "Where a file's content is. Dead repositories are left out.",
    { dataset, path },
    z.object({ copies: z.array(copy), urls: z.array(z.string()) }),
  ),
  'content.plan': query('What a get or a drop of these paths would move.', selection, plan),
  'content.get': job(
    'Gets content, installing subdatasets on the way. With neither `paths` nor `globs`, everything.',
    { ...selection, globs: z.array(z.string()).optional(), depth, jobs: z.int().min(1).max(64).optional() },
    report,
    (p) => ({
      title: `Get ${p.globs?.length ? p.globs.join(', ') : subject(p)}`,
      command: p.globs?.length
        ? undefined
        : dataladCommand(
            p.dataset,
            ['get', p.recursive && ['-r', p.depth !== undefined && ['-R', String(p.depth)]]],
            p.paths ?? ['.'],
          ),
    }),
  ),
  'content.drop': job('Drops content that is verified to be elsewhere.', selection, report, (p) => ({
    title: `Drop ${subject(p)}`,
    command: dataladCommand(p.dataset, ['drop', p.recursive && '-r'], p.paths ?? ['.']),
  })),
  'content.enableRemote': job(
    'Enables a special remote that the dataset knows, with its recorded settings.',
    { dataset, name: z.string().min(1) },
    report,
    (p) => ({
      title: `Enable ${p.name}`,
      command: dataladCommand(p.dataset, ['siblings', 'enable', `--name=${p.name}`]),
    }),
  ),
};
