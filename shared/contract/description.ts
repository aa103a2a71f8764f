import * as z from 'zod';
import { amount, problem, text } from './common';

export const descriptionFile = z.enum([
  'dataset_description.json',
  'dandiset.yaml',
  'CITATION.cff',
  'datacite.yml',
]);
export type DescriptionFile = z.infer<typeof descriptionFile>;

const stated = z.object({
  title: z.string().nullable(),
  authors: z.array(z.string()),
  license: z.string().nullable(),
  doi: z.string().nullable(),
  description: z.string().nullable(),
  keywords: z.array(z.string()),
  version: z.string().nullable(),
  year: z.string().nullable().describe('Of publication'),
  url: z.string().nullable().describe('Its landing page'),
  funding: z.array(z.string()),
  references: z.array(z.string()),
  acknowledge: z.string().nullable().describe('How its authors ask to be acknowledged'),
  citation: z.string().nullable().describe('As a file has it, or else made of the other fields'),
});
export type Stated = z.infer<typeof stated>;

export const description = stated.extend({
  files: z
    .array(z.object({ name: descriptionFile, problem: problem.optional() }))
    .describe('Those that exist. One with a `problem` could not be read, and may state more'),
  versions: z
    .array(z.object({ name: z.string(), commit: z.string(), time: z.number(), current: z.boolean() }))
    .describe('Its tags, newest first. `current` marks those of the commit that is described'),
});
export type Description = z.infer<typeof description>;

export const fileKinds = z.object({
  kinds: z
    .array(
      amount.extend({
        kind: z.string().describe('Such as `.csv` or `_bold.nii.gz`; empty for no extension'),
      }),
    )
    .describe('Largest first'),
});
export type FileKinds = z.infer<typeof fileKinds>;

const author = z.object({
  name: text,
  was: text.optional().describe('The name that it had, so that its ORCID and affiliation are kept'),
});
export type Author = z.infer<typeof author>;

/** What is left out stays as it is, and what is empty is removed. */
export const descriptionChange = {
  title: z.string().trim().optional(),
  authors: z
    .array(z.union([text, author]))
    .max(10_000)
    .optional()
    .describe('"Given Family" or "Family, Given"'),
  license: z.string().trim().optional().describe('Best an SPDX identifier, such as CC-BY-4.0'),
  doi: z.string().trim().optional(),
  description: z.string().trim().optional(),
  keywords: z.array(text).max(1000).optional(),
};
export type DescriptionChange = z.infer<z.ZodObject<typeof descriptionChange>>;
