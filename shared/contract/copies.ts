import * as z from 'zod';

const time = z.number().describe('Milliseconds since the epoch');

/** What is known of one copy of one file. */
export const finding = z.object({
  state: z
    .enum(['whole', 'recorded', 'unchecked', 'gone', 'missing', 'damaged', 'same-files', 'in-archive-here'])
    .describe('docs/storage.md says what each means. Only `whole` and `recorded` count as a copy'),
  by: z.enum(['presence', 'size', 'checksum']).optional().describe('How closely a whole copy was looked at'),
  at: time.optional(),
  reason: z.string().optional(),
});
export type Finding = z.infer<typeof finding>;

/** What is known of all that one sibling is recorded to have. */
export const standing = z.object({
  state: z
    .enum(['empty', 'checked', 'recorded', 'same-files', 'unchecked', 'gone'])
    .describe('That of the part which is known worst'),
  checkedAt: time.optional().describe('Of the oldest check'),
  reason: z.string().optional().describe('Why it could not be checked, or is gone'),
  missing: z.number().describe('Versions of files that it no longer has'),
  damaged: z.number(),
  lacksHistory: z.boolean().describe('It no longer has commits that it had'),
});
export type Standing = z.infer<typeof standing>;
