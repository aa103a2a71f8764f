import * as z from 'zod';
import { nothing, report } from './common';
import { job, query } from './method';

const recent = z.object({ path: z.string(), openedAt: z.number(), exists: z.boolean() });

const sizes = z
  .record(z.string().max(200), z.number().positive().nullable())
  .describe('The widths of panes and columns in pixels, by id; `null` stands for the usual one');
const place = z.string().max(200_000).describe('Where the window was, as the query of a URL');

export const draft = z.object({
  root: z.string().describe("The dataset's folder"),
  file: z.string(),
  version: z.string().nullable().describe('What `files.readText` gave when the edit began'),
  text: z.string(),
});
export type Draft = z.infer<typeof draft>;

export const appMethods = {
  'app.info': query(
    'The tools that Lading found, and where it suggests putting datasets.',
    {},
    z.object({
      git: z.string().nullable(),
      gitAnnex: z.string().nullable(),
      installCommand: z.string().describe('The command that installs git-annex on this system'),
      upgrade: z
        .object({ needed: z.string(), command: z.string() })
        .optional()
        .describe(
          'If git-annex is too old: the oldest that will do, and the command that brings a newer one',
        ),
      home: z.string(),
      separator: z.string(),
    }),
  ),
  'app.recent': query('Recently opened datasets, newest first.', {}, z.object({ datasets: z.array(recent) })),
  'app.remember': query('Puts a dataset first among the recent ones.', { path: z.string() }, nothing),
  'app.forget': query(
    'Takes a dataset off the recent list. The dataset is not touched.',
    { path: z.string() },
    nothing,
  ),
  'app.windowState': query(
    'What the window remembers: the widths of its panes and columns, and where each dataset was left.',
    {},
    z.object({ sizes, places: z.array(z.object({ root: z.string(), place })) }),
  ),
  'app.keepWindowState': query(
    'Remembers some widths, or where a dataset was left. The others stay as they are.',
    { sizes: sizes.optional(), left: z.object({ root: z.string(), place }).optional() },
    nothing,
  ),
  'app.drafts': query(
    'Text that was typed in the window and not written to its file yet.',
    {},
    z.object({ drafts: z.array(draft) }),
  ),
  'app.keepDraft': query(
    'Keeps such a text or, with `null` for it, discards it. The file is not touched.',
    {
      ...draft.shape,
      text: z.string().nullable(),
      replaces: z
        .array(z.string())
        .optional()
        .describe("The file's kept texts that give way, so that another window's stay; by default all"),
    },
    nothing,
  ),
  'app.folder': query(
    "Lists a folder of the engine's machine, for the file chooser of the served window.",
    { path: z.string() },
    z.object({
      path: z.string(),
      parent: z.string().nullable(),
      entries: z.array(
        z.object({ name: z.string(), path: z.string(), kind: z.enum(['dataset', 'folder', 'file']) }),
      ),
    }),
  ),
  'app.demo': job(
    'Makes the demo study offline, or finds the one made before.',
    { folder: z.string().optional() },
    report.extend({ dataset: z.string() }),
    () => ({ title: 'Make the demo' }),
  ),
};
