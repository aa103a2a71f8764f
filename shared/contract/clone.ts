import * as z from 'zod';
import { lastName } from '../paths';
import { SHARED_MODES } from '../ria';
import { commandLine, dataladCommand } from '../shell';
import { dataset, depth, paths, recursive, report, subject } from './common';
import { job } from './method';

const withContent = z.boolean().optional().describe('Also get the content');

export const cloneMethods = {
  'dataset.clone': job(
    'Clones a dataset from a path, a URL, `///name` or a RIA store.',
    {
      source: z.string().trim().min(1),
      destination: z.string().min(1),
      into: dataset.optional().describe('The superdataset to register it in'),
      description: z.string().optional().describe('Names this copy in the lists of copies'),
      branch: z.string().optional().describe('A branch or tag'),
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
};
