import * as z from 'zod';
import { commandLine } from '../shell';
import { dataset, report } from './common';
import { job, query } from './method';

const specialRemote = z.object({
  name: z.string(),
  type: z.string().describe("git-annex's type, or the external type"),
  location: z.string(),
  enabled: z.boolean(),
});

const name = z.string().min(1);

const newRemote = {
  dataset,
  name,
  type: z.enum(['directory', 'rsync', 'S3', 'webdav']),
  location: z.string().min(1).describe('The folder, the rsync target, `bucket[/prefix]` or the WebDAV URL'),
  endpoint: z
    .url({ protocol: /^https?$/ })
    .optional()
    .describe("S3 only: a server other than Amazon's"),
  region: z
    .string()
    .regex(/^[\w-]+$/)
    .optional()
    .describe('S3 only'),
  encryption: z.enum(['none', 'shared']).default('none'),
  chunkMiB: z.int().min(1).optional().describe('Stores content in pieces of this size'),
  autoEnable: z.boolean().optional().describe('New clones enable it by themselves'),
};

export const remoteMethods = {
  'remote.list': query(
    'The special remotes that the dataset knows, enabled in this clone or not.',
    { dataset },
    z.object({ remotes: z.array(specialRemote) }),
  ),
  'remote.add': job(
    "Adds one of git-annex's own special remotes. A login is asked for, or taken from git-annex's variables.",
    newRemote,
    report,
    (p) => ({ title: `Add ${p.name}` }),
  ),
  'remote.enable': job(
    'Enables a special remote in this clone. `directory` is where a directory remote lies on this machine.',
    {
      dataset,
      name,
      directory: z.string().min(1).optional(),
      newLogin: z.boolean().optional(),
      emptied: z
        .boolean()
        .optional()
        .describe("Take the storage's folder although it holds none of the recorded content"),
    },
    report,
    (p) => ({
      title: `${p.newLogin ? 'Log in to' : 'Enable'} ${p.name}`,
      command: commandLine(
        'git',
        '-C',
        p.dataset,
        'annex',
        'enableremote',
        '--',
        p.name,
        p.directory && `directory=${p.directory}`,
      ),
    }),
  ),
  'remote.forgetLogin': job(
    'Deletes the login that git-annex keeps in this clone for an S3 or WebDAV remote.',
    { dataset, name },
    report,
    (p) => ({ title: `Forget the login of ${p.name}` }),
  ),
  'remote.allowUnverified': job(
    'Lets this clone get files that have no checksum from one special remote.',
    { dataset, name },
    report,
    (p) => ({ title: `Allow files without a checksum from ${p.name}` }),
  ),
};
