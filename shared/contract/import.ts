import * as z from 'zod';
import { lastName } from '../paths';
import { commandLine, dataladCommand } from '../shell';
import { dataset, path, report } from './common';
import { job, query } from './method';

const table = {
  table: z.string().min(1).describe('File system path of a CSV, TSV or JSON file'),
  encoding: z.string().optional().describe('Replaces the detected encoding'),
};

const fetching = {
  fast: z.boolean().optional().describe('Record the URL without a download, and so without a checksum'),
  withLogins: z.boolean().optional().describe('Download through the `datalad` remote, which can log in'),
  message: z.string().optional(),
};

const recipe = z.object({
  dataset: dataset.describe('File system path of the dataset; a missing or empty folder becomes one'),
  ...table,
  urlFormat: z.string().min(1).describe('Such as `{link}`'),
  filenameFormat: z.string().min(1).describe('Such as `{subject}//{name}`; `//` ends a subdataset'),
  only: z
    .strictObject({ column: z.string(), value: z.string() })
    .optional()
    .describe('Imports just the rows with this value'),
  key: z.string().optional().describe('Such as `et:MD5-s{size}--{md5}`; nothing is downloaded'),
  excludeMetadata: z
    .array(z.string())
    .optional()
    .describe('Columns that do not become git-annex metadata; `*` is all'),
  meta: z.array(z.string()).optional().describe('More metadata, each as `field={column}`'),
  missingValue: z.string().optional().describe('Stands in for an empty cell'),
  onCollision: z.enum(['error', 'error-if-different', 'take-first', 'take-last']).optional(),
  ifExists: z
    .enum(['compare', 'skip', 'overwrite'])
    .optional()
    .describe('`compare`, the default, records the URL if it has the same content and fails otherwise'),
  versionUrls: z.boolean().optional().describe('Pins each S3 URL to its current version'),
  dropAfter: z.boolean().optional(),
  setup: z.enum(['plain', 'text2git', 'yoda']).optional().describe('For each new dataset'),
  jobs: z.int().min(1).max(64).optional().describe('Downloads at once in each dataset'),
  ...fetching,
});
export type ImportRecipe = z.infer<typeof recipe>;

const plannedFile = z.object({
  path,
  url: z.string(),
  key: z.string().optional(),
  metadata: z.record(z.string(), z.array(z.string())),
  exists: z.boolean(),
});

const plan = z.object({
  files: z.number(),
  existing: z.number(),
  newSubdatasets: z.number(),
  bytes: z.number().nullable().describe('Known only from keys'),
  first: z.array(plannedFile).describe('The first files, in the order of the table'),
  subdatasets: z.array(z.object({ path, exists: z.boolean() })).describe('Those that hold the first files'),
  notes: z.array(z.string()),
});
export type ImportPlan = z.infer<typeof plan>;

function addurlsCommand(p: ImportRecipe): string | undefined {
  if (p.only) return undefined;
  const excluded = p.excludeMetadata?.map((name) => name.replace(/[^\w -]/g, '\\$&')) ?? [];
  return commandLine(
    ['datalad', 'addurls', '-d', p.dataset, p.fast && '--fast', p.dropAfter && '--drop-after'],
    [p.versionUrls && '--version-urls', !!p.key && `--key=${p.key}`, p.meta?.map((one) => `--meta=${one}`)],
    excluded.length > 0 && ['-x', p.excludeMetadata?.includes('*') ? '*' : `^(${excluded.join('|')})$`],
    p.missingValue !== undefined && `--missing-value=${p.missingValue}`,
    p.onCollision && p.onCollision !== 'error' && `--on-collision=${p.onCollision}`,
    p.ifExists && p.ifExists !== 'compare' && `--ifexists=${p.ifExists}`,
    p.setup && p.setup !== 'plain' && ['-c', p.setup],
    !!p.message && `--message=${p.message}`,
    ['--', p.table, p.urlFormat, p.filenameFormat],
  );
}

export const importMethods = {
  'import.table': query(
    "A URL table's columns and first rows, and formats that suit it.",
    table,
    z.object({
      columns: z.array(z.string()),
      rows: z.array(z.array(z.string())),
      total: z.number(),
      encodingGuessed: z.boolean(),
      urlFormat: z.string(),
      filenameFormat: z.string(),
    }),
  ),
  'import.plan': query(
    'What `import.addUrls` would make. It fails as that would, naming each bad line.',
    recipe.shape,
    plan,
  ),
  'import.addUrls': job(
    'Adds the files that a table of URLs names, and saves them. Running it again finishes it.',
    recipe.shape,
    report,
    (p) => ({
      title: `Import ${lastName(p.table)}${p.only ? ` (${p.only.value})` : ''}`,
      command: addurlsCommand(p),
    }),
  ),
  'import.addUrl': job(
    'Adds one file from a URL, and saves it.',
    { dataset, url: z.string().min(1), path, ...fetching },
    report,
    (p) => ({
      title: `Add ${lastName(p.path)}`,
      command: p.fast ? undefined : dataladCommand(p.dataset, ['download-url', `--path=${p.path}`], [p.url]),
    }),
  ),
};
