import * as z from 'zod';
import type { ErrorCode } from '../error-codes';
import type { Fix, Reason } from '../errors';
import { plural } from '../format';
import { baseName, lastName } from '../paths';

export const dataset = z.string().min(1).describe('File system path of the dataset');
export const path = z.string().describe('Relative to the dataset, literal; may reach into subdatasets');
export const paths = z.array(path);
export const revision = z
  .string()
  .min(1)
  .regex(/^[^\0]*$/)
  .describe('A commit, branch or tag');
export const atRevision = revision
  .optional()
  .describe('A commit, branch or tag to read in place of the work tree, with subdatasets as it records them');
export const other = dataset.optional().describe('Another dataset, which has the later version');
export const recursive = z.boolean().optional().describe('Include subdatasets');
export const depth = z.int().min(0).optional().describe('How many levels of subdatasets, with `recursive`');
export const checksum = z
  .boolean()
  .optional()
  .describe('With `false`, copies in a folder or over SSH are checked by size alone');
export const nothing = z.object({});

export const fix = z.object({
  label: z.string(),
  method: z.string(),
  params: z.record(z.string(), z.unknown()),
}) as z.ZodType as z.ZodType<Fix>;

// On the wire these stay open, so that a caller copes with a code or a method of a later release.
const cause = z.object({
  code: z.string() as z.ZodType as z.ZodType<ErrorCode>,
  reason: (z.string() as z.ZodType as z.ZodType<Reason>).optional(),
  message: z.string(),
  detail: z.string().optional(),
  fix: fix.optional(),
});

export const problem = cause.extend({
  sources: z
    .array(cause.extend({ source: z.string() }))
    .optional()
    .describe('Where several places were tried, why each of them failed'),
});

export const failure = problem.extend({ path: z.string() });
export type Failure = z.infer<typeof failure>;

export const unreadableSubdatasets = z
  .array(failure)
  .optional()
  .describe('Subdatasets that were left out, because they cannot be read');

export const report = z.object({
  done: z.number(),
  skipped: z.number(),
  failures: z.array(failure),
  notes: z.array(z.string()).optional().describe('What happened, in sentences'),
});
export type Report = z.infer<typeof report>;

export const amount = z.object({ files: z.number(), bytes: z.number() });
export type Amount = z.infer<typeof amount>;

/** Names what a job acts on, for its title. */
export function subject(params: { dataset: string; paths?: string[] }): string {
  const chosen = params.paths ?? [];
  if (chosen.length > 1) return plural(chosen.length, 'item');
  const name = baseName(chosen[0] ?? '');
  return name === '' || name === '.' ? lastName(params.dataset) : name;
}

export const changeState = z.enum(['untracked', 'added', 'modified', 'deleted']);
export type ChangeState = z.infer<typeof changeState>;

export const message = z.string().refine((text) => !text.includes('\0'), 'holds a null character');

export const summary = z.object({
  annexed: amount,
  here: amount,
  subdatasets: z.object({ total: z.number(), installed: z.number() }),
});
export type Summary = z.infer<typeof summary>;

export const text = z.string().trim().min(1);
