import * as z from 'zod';
import { plural } from '../format';
import { lastName } from '../paths';
import { dataladCommand } from '../shell';
import { amount, checksum, dataset, depth, nothing, path, paths, recursive, report, subject } from './common';
import { finding } from './copies';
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
  urlOnly: amount.describe('Present content whose only other copy is a URL'),
  unknownSizes: z.number(),
  notInstalled: z.number().describe('Subdatasets whose size is unknown until they are installed'),
  freeBytes: z.number().nullable(),
  matches: z
    .object({ total: z.number(), first: paths, unmatched: z.array(z.string()) })
    .optional()
    .describe('With `globs`: what they match in the installed datasets'),
});
export type ContentPlan = z.infer<typeof plan>;

const selection = { dataset, paths: paths.optional(), recursive };

const globs = z
  .array(z.string())
  .describe('Shell patterns for whole paths, such as `*/T1w/*.nii.gz`; they reach into subdatasets');

/** A longer command is of no use to copy, and it travels with every report of progress. */
const fitsCommand = (p: { paths?: string[]; globs?: string[] }): boolean =>
  !p.globs && (p.paths?.length ?? 0) <= 500;

function named(p: { dataset: string; paths?: string[]; globs?: string[] }): string {
  if (!p.globs?.length) return subject(p);
  return p.globs.length > 2 ? plural(p.globs.length, 'pattern') : p.globs.join(', ');
}

const get = { ...selection, globs: globs.optional(), depth, jobs: z.int().min(1).max(64).optional() };

export const contentMethods = {
  'content.whereis': query(
    "Where a file's content is. Dead repositories are left out.",
    { dataset, path },
    z.object({
      copies: z.array(
        copy.extend({ finding: finding.optional().describe('Of a copy that is not this one') }),
      ),
      urls: z.array(z.string()),
    }),
  ),
  'content.plan': query(
    'What a get or a drop of these paths would move.',
    { ...selection, globs: globs.optional() },
    plan,
  ),
  'content.get': job(
    'Gets content, installing subdatasets on the way. With neither `paths` nor `globs`, everything.',
    get,
    report,
    (p) => ({
      title: `Get ${named(p)}`,
      command: !fitsCommand(p)
        ? undefined
        : dataladCommand(
            p.dataset,
            ['get', p.recursive && ['-r', p.depth !== undefined && ['-R', String(p.depth)]]],
            p.paths ?? ['.'],
          ),
    }),
  ),
  'content.unfinished': query(
    'The gets that a window of an earlier Lading began and did not finish. `content.get` with its `params` goes on with one.',
    {},
    z.object({
      gets: z.array(
        z.object({ id: z.string(), title: z.string(), startedAt: z.number(), params: z.object(get) }),
      ),
    }),
  ),
  'content.forgetUnfinished': query('Takes a get off that list.', { id: z.string() }, nothing),
  'content.installMatching': job(
    'Installs only the subdatasets that can hold a match, without content.',
    { dataset, globs, recursive },
    report,
    (p) => ({ title: `Install for ${named(p)}` }),
  ),
  'content.drop': job(
    'Drops content that is verified to be elsewhere.',
    { ...selection, checksum },
    report,
    (p) => ({
      title: `Drop ${subject(p)}`,
      command: fitsCommand(p)
        ? dataladCommand(p.dataset, ['drop', p.recursive && '-r'], p.paths ?? ['.'])
        : undefined,
    }),
  ),
  'content.copy': job(
    'Copies files to another dataset with their availability, downloads nothing, and saves there.',
    {
      dataset,
      paths,
      globs: globs.optional(),
      destination: dataset,
      create: z.boolean().optional().describe('Make the destination if it is a missing or empty folder'),
      recursive: z.boolean().optional().describe('Include the subdatasets under a folder; true by default'),
      message: z.string().optional(),
    },
    report,
    (p) => ({ title: `Copy ${named(p)} to ${lastName(p.destination)}` }),
  ),
  'content.enableRemote': job(
    'Enables a special remote that the dataset knows, with its recorded settings.',
    { dataset, name: z.string().min(1) },
    report,
    (p) => ({
      title: `Enable ${p.name}`,
      command: dataladCommand(p.dataset, ['siblings', 'enable', `--name=${p.name}`]),
    }),
  ),
  'content.unlock': job(
    'Makes annexed files editable. The next save locks them again.',
    { dataset, paths, recursive },
    report,
    (p) => ({
      title: `Unlock ${subject(p)}`,
      command: dataladCommand(p.dataset, ['unlock', p.recursive && '-r'], p.paths),
    }),
  ),
};
