import * as z from 'zod';
import { lastName } from '../paths';
import { SHARED_MODES } from '../ria';
import { commandLine, dataladCommand } from '../shell';
import {
  amount,
  changeState,
  checksum,
  dataset,
  depth,
  message,
  path,
  paths,
  recursive,
  report,
  revision,
  subject,
  summary,
} from './common';
import { description, descriptionChange, descriptionFile, fileKinds } from './description';
import { job, query } from './method';
import { loss } from './storage';

const datasetInfo = z.object({
  root: z.string(),
  name: z.string(),
  id: z.string().nullable().describe('`null` for a plain git repository'),
  branch: z.string().nullable().describe('`null` for a detached HEAD; never the adjusted branch'),
  adjusted: z.boolean(),
  annex: z.boolean(),
  siblings: z.array(z.string()),
  superdataset: z.string().nullable(),
});
export type DatasetInfo = z.infer<typeof datasetInfo>;

const setup = z.enum(['plain', 'text2git', 'yoda', 'no-annex']);
export type Setup = z.infer<typeof setup>;

const withContent = z.boolean().optional().describe('Also get the content');

const uninstallParams = {
  dataset,
  paths: paths.min(1),
  recursive: recursive.describe('Take installed subdatasets inside them too'),
  checksum,
  override: z.string().optional().describe("The subdataset's name: go ahead although something is lost"),
  accepted: z
    .array(loss.pick({ path: true, text: true }))
    .optional()
    .describe('Limits `override` to these losses, as a preview or a refusal listed them'),
};

const uninstallReport = report.extend({
  losses: z.array(loss).optional().describe('What held a subdataset back'),
});

const side = z.enum(['mine', 'theirs']);
export type Side = z.infer<typeof side>;

const conflict = z.object({
  path,
  holder: path.describe('The dataset that it is in'),
  subdataset: z.boolean(),
  mine: z.object({ commit: z.string(), state: changeState }),
  theirs: z.object({ commit: z.string(), state: changeState }),
});
export type Conflict = z.infer<typeof conflict>;

const exportFormat = z.enum(['folder', 'zip', 'tar.gz', 'bagit']);
export type ExportFormat = z.infer<typeof exportFormat>;
const exported = {
  dataset,
  revision: revision.optional().describe('By default, the last saved version'),
  paths: paths.optional(),
  recursive,
};

export const datasetMethods = {
  'dataset.info': query('Facts about the dataset that holds a folder.', { dataset }, datasetInfo),
  'dataset.describe': query(
    'What `dataset_description.json`, `dandiset.yaml`, `CITATION.cff` and `datacite.yml` state, each field from the first that has it, and the versions. `null` or `[]` for what no file states.',
    { dataset, revision: revision.optional() },
    description,
  ),
  'dataset.setDescription': job(
    'Writes fields into the files that describe a dataset, and keeps all else in them. The files stay unsaved.',
    {
      dataset,
      files: z
        .array(descriptionFile)
        .min(1)
        .optional()
        .describe('By default those that exist, or else `CITATION.cff`'),
      ...descriptionChange,
    },
    report,
    (p) => ({ title: `Describe ${lastName(p.dataset)}` }),
  ),
  'dataset.kinds': query(
    'Files and bytes by kind of file, here or not, through installed subdatasets.',
    { dataset, revision: revision.optional() },
    fileKinds,
  ),
  'dataset.subdataset': query(
    'What the superdataset records about a subdataset.',
    { dataset, path },
    z.object({ commit: z.string(), id: z.string().nullable(), url: z.string().nullable() }),
  ),
  'dataset.clearLock': job(
    'Removes a leftover `index.lock`, unless a process may still hold it.',
    { dataset },
    report,
    (p) => ({ title: `Clear the lock of ${lastName(p.dataset)}` }),
  ),
  'dataset.create': job(
    'Creates a dataset, or with `into` a subdataset.',
    {
      path: z.string().min(1).describe('File system path of the new dataset'),
      into: dataset.optional().describe('The superdataset to register it in'),
      setup: setup.optional(),
      existing: z.boolean().optional().describe('Accept a folder that holds files; they stay unsaved'),
      description: z.string().optional().describe('What other clones call this one'),
    },
    report,
    (p) => ({
      title: `Create ${lastName(p.path)}`,
      command: commandLine(
        ['datalad', 'create', p.into !== undefined && ['-d', p.into], p.existing && '--force'],
        p.setup === 'no-annex' ? '--no-annex' : p.setup && p.setup !== 'plain' && ['-c', p.setup],
        ['--', p.path],
      ),
    }),
  ),
  'dataset.status': query(
    'What is unsaved. A subdataset is modified if it has moved or holds anything unsaved.',
    { dataset, recursive },
    z.object({ changes: z.array(z.object({ path, state: changeState })) }),
  ),
  'dataset.save': job(
    'Saves changes, and records them in each dataset up to `dataset`. Without `recursive`, the path `sub` records where a subdataset stands, and `sub/` saves its files.',
    {
      dataset,
      message,
      paths: paths.optional(),
      recursive,
      tag: z.string().min(1).optional().describe('Names the saved state of `dataset`'),
      toGit: z.boolean().optional().describe('Store the files in git, whatever the rules say'),
      superdatasets: z.boolean().optional().describe('Record the result above `dataset` too'),
    },
    report,
    (p) => ({
      title: `Save ${subject(p)}`,
      command: dataladCommand(
        p.dataset,
        [
          ['save', '-d', p.superdatasets ? '^' : '.', `--message=${p.message}`, p.recursive && '-r'],
          [p.toGit && '--to-git', p.tag && `--version-tag=${p.tag}`],
        ],
        p.paths ?? (p.superdatasets ? ['.'] : []),
      ),
    }),
  ),
  'dataset.clone': job(
    'Clones a dataset from a path, a URL, `///name`, a RIA store, or whatever else `source.resolve` takes.',
    {
      source: z.string().trim().min(1),
      destination: z.string().min(1),
      into: dataset.optional().describe('The superdataset to register it in'),
      description: z.string().optional().describe('Names this copy in the lists of copies'),
      branch: z.string().optional().describe('A branch, a tag or a commit'),
      reckless: z
        .string()
        .regex(
          new RegExp(`^(auto|ephemeral|shared-(${SHARED_MODES}))$`),
          'use auto, ephemeral or shared-<mode>',
        )
        .optional()
        .describe('Trades safety for speed, room or shared access; subdatasets inherit it'),
      recursive,
      depth,
      withContent,
    },
    report,
    (p) => ({
      title: `Clone ${lastName(p.destination)}`,
      command: commandLine(
        ['datalad', 'install', `--source=${p.source}`],
        p.into !== undefined && ['-d', p.into],
        !!p.description && `--description=${p.description}`,
        !!p.branch && `--branch=${p.branch}`,
        !!p.reckless && `--reckless=${p.reckless}`,
        p.recursive && ['-r', p.depth !== undefined && ['-R', String(p.depth)]],
        p.withContent && '-g',
        ['--', p.destination],
      ),
    }),
  ),
  'dataset.install': job(
    'Installs subdatasets, without content: those at or under `paths`, else all of the first level.',
    { dataset, paths: paths.optional(), recursive, depth },
    report,
    (p) => ({
      title: p.paths?.length ? `Install ${subject(p)}` : `Install the subdatasets of ${subject(p)}`,
      command: dataladCommand(
        p.dataset,
        [
          'get',
          '-n',
          p.recursive
            ? ['-r', p.depth !== undefined && ['-R', String(p.depth)]]
            : !p.paths && ['-r', '-R', '1'],
        ],
        p.paths ?? ['.'],
      ),
    }),
  ),
  'dataset.uninstall': job(
    'Deletes the clones of subdatasets, which stay registered. Refused while anything would be lost.',
    uninstallParams,
    uninstallReport,
    (p) => ({
      title: `Uninstall ${subject(p)}`,
      command: dataladCommand(p.dataset, ['drop', '--what=all', p.recursive && '-r'], p.paths),
    }),
  ),
  'dataset.remove': job(
    'Uninstalls subdatasets, takes them out of their superdataset, and saves that.',
    uninstallParams,
    uninstallReport,
    (p) => ({
      title: `Remove ${subject(p)}`,
      command: dataladCommand(p.dataset, ['remove', '-d', '.', '--drop=all'], p.paths),
    }),
  ),
  'dataset.keepCommits': job(
    'Gives a branch to each commit of these subdatasets that no branch and no sibling has, so that a backup takes it along.',
    { dataset, paths: paths.min(1) },
    report,
    (p) => ({ title: `Keep the commits of ${subject(p)} as branches` }),
  ),
  'dataset.summary': query(
    'Annexed files and bytes, how much of that is here, and subdatasets; counted by path.',
    { dataset, path: path.optional(), recursive },
    summary,
  ),
  'dataset.exportPlan': query(
    'What an export would hold, and what it has to get first.',
    {
      ...exported,
      destination: z
        .string()
        .min(1)
        .optional()
        .describe('If given, it is refused as the export would refuse it'),
      format: exportFormat.default('folder'),
    },
    z.object({
      total: amount,
      missing: amount.describe('Content that is not here'),
      unknownSizes: z.number(),
      holdsSubdatasets: z.boolean().describe('Whether `recursive` makes a difference'),
      notInstalled: z.number().describe('Subdatasets that are included, but cannot be counted yet'),
      leftOut: z.number().describe('Subdatasets that only `recursive` includes'),
      links: paths.describe('Links that lead to no file of the dataset, and are left out'),
      unknown: paths.describe('Named paths that the version does not have'),
      unsaved: paths.describe('Changes that the export would not have'),
      freeBytes: z.number().nullable().describe("On the dataset's disk"),
    }),
  ),
  'dataset.export': job(
    'Writes a saved version as ordinary files, got first where needed. It writes all of it or nothing.',
    {
      ...exported,
      destination: z
        .string()
        .min(1)
        .describe('A new file for an archive, and otherwise a new or empty folder'),
      format: exportFormat,
    },
    report,
    (p) => ({ title: `Export ${subject(p)}` }),
  ),
  'dataset.trust': query(
    "The hooks and settings in a dataset's `.git` folder that a change would run, and whether the user agreed to them.",
    { dataset },
    z.object({ risks: z.array(z.string()), trusted: z.boolean() }),
  ),
  'dataset.update': job(
    'Fetches and merges. While any conflict is unsettled, no file and no branch changes.',
    {
      dataset,
      recursive,
      depth,
      sibling: z.string().min(1).optional().describe('By default, the one that each branch follows'),
      how: z.enum(['merge', 'ff-only', 'fetch']).optional(),
      follow: z
        .enum(['sibling', 'parent'])
        .optional()
        .describe("Subdatasets go to their sibling's newest state, or to what their parent records"),
      reobtain: z.boolean().optional().describe('Get the new content of files whose content was here'),
      keep: z.array(z.strictObject({ path, side })).optional().describe('Settles conflicts'),
      fetch: z.boolean().optional().describe('With false, what was last fetched is merged'),
    },
    report.extend({ conflicts: z.array(conflict).optional() }),
    (p) => ({
      title: `${p.how === 'fetch' ? 'Fetch' : 'Update'} ${subject(p)}`,
      command: dataladCommand(p.dataset, [
        ['update', '-d', '.', `--how=${p.how ?? 'merge'}`, p.sibling && `--sibling=${p.sibling}`],
        p.recursive && ['-r', p.depth !== undefined && ['-R', String(p.depth)]],
        [p.follow === 'parent' && '--follow=parentds', p.reobtain && '--reobtain-data'],
      ]),
    }),
  ),
};
