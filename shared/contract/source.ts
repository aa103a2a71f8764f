import * as z from 'zod';
import { dataset, path, problem, text } from './common';
import { query } from './method';
import { entry } from './tree';

const site = z.enum(['openneuro', 'dandi', 'datalad']);
export type Site = z.infer<typeof site>;

const source = text.describe('Whatever `source.resolve` takes');

const resolved = z.object({
  source: z.string().describe('What to clone'),
  name: z.string().describe('The folder to suggest; empty if the source suggests none'),
  version: z.string().nullable().describe('The tag, branch or commit that the text names'),
});

const hit = z.object({
  source: z.string().describe('Its short name, such as `ds000030`, which `dataset.clone` takes'),
  title: z.string().nullable(),
  authors: z.array(z.string()),
  bytes: z.number().nullable(),
  files: z.number().nullable(),
  subjects: z.number().nullable(),
  modalities: z.array(z.string()),
});
export type Hit = z.infer<typeof hit>;

export const siteAnswer = z.object({
  site,
  text: z.string(),
  hits: z.array(hit),
  total: z.number().describe('How many datasets match, listed or not'),
  time: z.number().describe('When the site gave this answer, in milliseconds since the epoch'),
});
export type SiteAnswer = z.infer<typeof siteAnswer>;

const outdated = problem.optional().describe('Why it could not be asked now; the answer is an earlier one');

const looked = z.object({
  repository: z.string().describe("A folder in Lading's cache, which queries take as `dataset`"),
  revision: z.string().describe('The commit to give those queries'),
  path: path.describe('What is left of `path` inside that repository'),
  time: z.number().describe('When it was fetched, in milliseconds since the epoch'),
  outdated,
});
export type Looked = z.infer<typeof looked>;

const version = text.optional().describe('A tag, a branch or a commit; by default what the source names');

export const sourceMethods = {
  'source.resolve': query(
    'What to clone for an accession number, a DOI, a landing page or any other source. It uses no network.',
    { text },
    resolved,
  ),
  'source.search': query(
    "Searches one site's public datasets. If the site cannot be asked, it gives the answer kept from the same search.",
    { site, text: text.max(200), limit: z.int().min(1).max(100).default(25) },
    siteAnswer.extend({ outdated }),
  ),
  'source.searches': query(
    'The answers that were kept from the last searches, newest first. It uses no network.',
    {},
    z.object({ answers: z.array(siteAnswer) }),
  ),
  'source.forgetSearches': query('Deletes the answers that were kept.', {}, z.object({})),
  'source.list': query(
    'As `tree.list`, of a dataset that is not cloned, and of its subdatasets. Annexed files are `absent`, with their sizes.',
    { source, path: path.optional(), version },
    z.object({ entries: z.array(entry), outdated }),
  ),
  'source.look': query(
    "Fetches the history of a source, or of its subdataset at `path`, into Lading's cache.",
    { source, path: path.optional(), version },
    looked,
  ),
  'source.lookInto': query(
    'As `source.look`, for a subdataset that is not installed, at the commit that is recorded. The dataset does not change.',
    { dataset, path },
    looked,
  ),
};
