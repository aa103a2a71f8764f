import * as z from 'zod';
import { lastName } from '../paths';
import { commandLine, dataladCommand } from '../shell';
import { dataset, path, paths, recursive, report, subject } from './common';
import { job, query } from './method';

export const changeState = z.enum(['untracked', 'added', 'modified', 'deleted']);
export type ChangeState = z.infer<typeof changeState>;

const setup = z.enum(['plain', 'text2git', 'yoda', 'no-annex']);
export type Setup = z.infer<typeof setup>;

export const message = z.string().refine((text) => !text.includes('\0'), 'holds a null character');

export const changesMethods = {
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
