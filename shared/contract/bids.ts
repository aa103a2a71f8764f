import * as z from 'zod';
import { amount, dataset, nothing, path, paths, problem, text } from './common';
import { query } from './method';
import { hit } from './search';
import { rowTest } from './table';

const root = path
  .optional()
  .describe("The folder that holds the subjects' folders; the dataset's top by default");
const names = (about: string): z.ZodOptional<z.ZodArray<z.ZodString>> =>
  z.array(z.string()).optional().describe(about);

const test = rowTest.extend({ or: z.array(z.string()).optional().describe('Other values that will do') });

/** A list that is left out or empty narrows nothing. */
const filter = {
  root,
  where: z
    .array(test)
    .max(50)
    .optional()
    .describe('Tests of the rows of `participants.tsv`, which must all hold'),
  subjects: names('Labels, with or without `sub-`'),
  sessions: names('Labels. They narrow only files that have a session'),
  datatypes: names('Such as `anat`'),
  tasks: names('They narrow only files that have a task'),
  suffixes: names('Such as `T1w`'),
  extensions: names('Such as `.nii.gz`'),
};
export const bidsFilter = z.object(filter);
export type BidsFilter = z.infer<typeof bidsFilter>;
export type ParticipantTest = z.infer<typeof test>;
export type FacetName = Exclude<keyof BidsFilter, 'root' | 'where'>;

const facet = z.array(amount.extend({ value: z.string() }));
export type Facet = z.infer<typeof facet>;

const column = z.object({
  name: z.string(),
  values: z
    .array(z.object({ value: z.string(), subjects: z.number() }))
    .optional()
    .describe(
      'Of a column with few values, each with the subjects that also pass the tests of other columns',
    ),
  range: z
    .tuple([z.string(), z.string()])
    .optional()
    .describe('The least and greatest number, if most values are numbers'),
});
export type ParticipantColumn = z.infer<typeof column>;

const notInstalled = paths.describe("Subdatasets in the chosen subjects' folders whose files are not known");

const notes = z.array(z.string()).describe('Why the tests may choose other subjects than were meant');

export const bidsMethods = {
  'bids.roots': query(
    "The folders, to two levels down, that hold subjects' folders.",
    { dataset },
    z.object({ roots: paths }),
  ),
  'bids.summary': query(
    "What the subjects' folders hold. Derivatives are apart: `root` names them.",
    { dataset, root },
    z.object({
      subjects: z.number(),
      sessions: z.number(),
      tasks: z.array(z.string()),
      datatypes: z.array(z.string()),
      notInstalled,
    }),
  ),
  'bids.select': query(
    "The saved files of the subjects' folders that pass a filter.",
    { dataset, ...filter },
    z.object({
      subjects: z.array(z.string()).describe('The labels of those that have such a file'),
      paths,
      bytes: z.number(),
      companions: paths.describe(
        'The sidecars that those files inherit, and the files that describe the dataset',
      ),
      notInstalled,
      notes,
    }),
  ),
  'bids.facets': query(
    'Totals of a filter, and for each value of each facet what it has under the rest of the filter.',
    { dataset, ...filter, limit: z.int().min(0).max(10_000).default(1000) },
    z.object({
      subjects: z.object({ chosen: z.number(), all: z.number() }),
      total: amount,
      missing: amount.describe('Content that is not here'),
      unknownSizes: z.number(),
      companions: z.number(),
      hits: z.array(hit).describe('The first files'),
      facets: z.object({
        subjects: facet,
        sessions: facet,
        datatypes: facet,
        tasks: facet,
        suffixes: facet,
        extensions: facet,
      }),
      participants: z.object({ columns: z.array(column), notes }).optional(),
      participantsProblem: problem.optional().describe('Why `participants.tsv` cannot be read'),
      notInstalled,
    }),
  ),
  'bids.sidecar': query(
    "A file's fields from the JSON sidecars that apply to it. The nearest sidecar decides.",
    { dataset, path },
    z.object({
      sidecars: z.array(z.object({ path, problem: problem.optional() })).describe('The nearest first'),
      fields: z.array(
        z.object({
          name: z.string(),
          value: z.string().describe('As text, with numbers as they are written'),
          from: path,
        }),
      ),
    }),
  ),
  'bids.saved': query(
    'The selections that were saved for this dataset or a clone of it.',
    { dataset },
    z.object({ selections: z.array(z.object({ name: z.string(), filter: bidsFilter })) }),
  ),
  'bids.save': query(
    "Keeps a filter by name among Lading's settings, in place of one with that name.",
    { dataset, name: text.max(200), ...filter },
    nothing,
  ),
  'bids.forget': query(
    'Removes a saved selection. No file is touched.',
    { dataset, name: z.string() },
    nothing,
  ),
};
