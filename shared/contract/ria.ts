import * as z from 'zod';
import { dataset, depth, recursive, report, subject, text } from './common';
import { job, query } from './method';

export const storeUrl = z
  .string()
  .trim()
  .min(1)
  .describe('The store, such as ria+file:///path or ria+ssh://host/path');

const storedDataset = z.object({
  id: z.string(),
  aliases: z.array(z.string()),
  history: z.boolean().describe('It has a git repository, and so can be cloned'),
  archive: z.boolean(),
});
export type StoredDataset = z.infer<typeof storedDataset>;

const storedVersion = z.object({ name: z.string(), subject: z.string(), time: z.number() });
export type StoredVersion = z.infer<typeof storedVersion>;

const storageSibling = z.object({ name: z.string(), url: z.string(), pushUrl: z.string().optional() });
export type StorageSibling = z.infer<typeof storageSibling>;

export const riaMethods = {
  'ria.browse': query(
    'The datasets and aliases of a store on a disk or an SSH host.',
    { url: storeUrl },
    z.object({
      url: z.string().describe('In its ria+ form'),
      datasets: z.array(storedDataset),
      brokenAliases: z.array(z.string()),
      unreadable: z
        .array(z.string())
        .optional()
        .describe('Folders of the store that could not be looked into'),
    }),
  ),
  'ria.versions': query(
    'The branches and tags of some datasets of a store, newest first.',
    { url: storeUrl, ids: z.array(z.string()).max(200) },
    z.object({
      versions: z.record(z.string(), z.array(storedVersion)),
      unreadable: z
        .array(z.string())
        .optional()
        .describe('The ids whose history could not be read; `versions` lacks them'),
    }),
  ),
  'ria.siblings': query(
    "A dataset's storage siblings in RIA stores.",
    { dataset },
    z.object({ siblings: z.array(storageSibling) }),
  ),
  'ria.pack': job(
    "Sends the content that is here to a RIA store, and packs all of the dataset's content there into its 7z archive.",
    {
      dataset,
      sibling: text.describe('The storage sibling, or the sibling that depends on it'),
      removeLoose: z
        .boolean()
        .optional()
        .describe('Remove the single files once the archive has passed its test'),
      recursive,
      depth,
    },
    report,
    (p) => ({ title: `Pack ${subject(p)} in ${p.sibling}` }),
  ),
};
