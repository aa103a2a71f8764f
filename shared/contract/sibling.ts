import * as z from 'zod';
import { SHARED_MODES, storeInFolder } from '../ria';
import { dataladCommand } from '../shell';
import { amount, checksum, dataset, depth, paths, problem, recursive, report, text } from './common';
import { standing } from './copies';
import { job, query } from './method';
import { storeUrl } from './ria';

const name = z.string().min(1).describe("The sibling's name");

const sibling = z.object({
  name: z.string(),
  kind: z.enum(['path', 'ssh', 'http', 'ria', 'special', 'other']),
  type: z.string().optional().describe('Of a special remote: `directory`, `S3`, `ora`…'),
  url: z.string(),
  pushUrl: z.string().optional(),
  enabled: z.boolean(),
  followed: z.boolean().describe('The current branch follows it'),
  takesContent: z.boolean().describe('Itself, or through a sibling that it depends on'),
  annexIgnore: z.boolean(),
  trust: z.enum(['trusted', 'semitrusted', 'untrusted', 'dead']),
  ahead: z.number().nullable().describe('Commits that it lacks, as last seen; null for a special remote'),
  behind: z.number().nullable(),
  holds: amount.describe('What it holds itself of `content`, less what is known to be missing or damaged'),
  standing,
  datasets: z.number().describe('How many of the datasets have it'),
  wanted: z.string(),
  required: z.string(),
  groups: z.array(z.string()),
  dependsOn: z.array(z.string()),
  defaultRefs: z.array(z.string()),
});
export type Sibling = z.infer<typeof sibling>;

const push = {
  dataset,
  to: name,
  paths: paths.optional().describe('Only this content, and the history of the datasets that hold it'),
  since: z.string().min(1).optional().describe('Only what changed after this revision; `^` is the last push'),
  recursive,
  depth,
  data: z.enum(['auto', 'none', 'all', 'every-version']).default('auto'),
  refs: z.enum(['current', 'all']).default('current').describe('`all` is every branch and tag'),
  missing: z.enum(['fail', 'skip', 'inherit']).default('fail').describe('For a dataset without the sibling'),
  force: z.boolean().optional().describe("Replace the sibling's branches where they have diverged"),
  verify: z.boolean().optional().describe('Ask the sibling about every file, whatever the location log says'),
  jobs: z.int().min(1).max(64).optional(),
};

const plannedPush = z.object({
  path: z.string(),
  commits: z.number(),
  content: amount,
  atMost: z.boolean().describe('A wanted rule may leave some of the content out'),
  notHere: z.number().describe('Files that neither this clone nor the sibling holds'),
  stranded: z.number().describe('Files that stay behind because the sibling takes no content'),
  action: z.enum(['push', 'skip', 'create']),
  problem: problem.optional(),
});
export type PlannedPush = z.infer<typeof plannedPush>;

const line = z.string().regex(/^[^\0\r\n]*$/, 'must be one line');

const rules = z.object({
  wanted: line.optional().describe('A git-annex preferred content expression; empty for none'),
  required: line.optional().describe('Content that may never be dropped from the sibling'),
  groups: z.array(z.string().regex(/^\w[\w.-]*$/, 'must be one word')).optional(),
  groupWanted: line.optional().describe('The expression of its one group, for `wanted` = `groupwanted`'),
  dependsOn: z.array(name).optional().describe('Siblings that are pushed to first'),
  defaultRefs: z.array(line.min(1)).optional().describe('Refspecs that every push sends as well'),
});
export type Rules = z.infer<typeof rules>;

const url = line.min(1);

function ruleOptions(p: Rules): string[] {
  return [
    p.wanted && `--annex-wanted=${p.wanted}`,
    p.groupWanted && `--annex-groupwanted=${p.groupWanted}`,
    ...(p.groups ?? []).map((group) => `--annex-group=${group}`),
    ...(p.dependsOn ?? []).map((other) => `--publish-depends=${other}`),
    ...(p.defaultRefs ?? []).map((refspec) => `--publish-by-default=${refspec}`),
  ].filter((option): option is string => !!option);
}

const siblingsCommand = (
  p: { dataset: string; name: string; recursive?: boolean },
  action: string,
  options: string[] = [],
): string =>
  dataladCommand(p.dataset, ['siblings', action, `--name=${p.name}`, p.recursive && '-r', options]);

const DATALAD_DATA = { auto: false, none: '--data=nothing', all: '--data=anything' } as const;

const option = (name: string, value: string | undefined): string | false => !!value && `--${name}=${value}`;

/** Lading takes a plain folder or address too, which DataLad does not. */
function riaForm(typed: string): string {
  if (/^(\/|[a-z]:[\\/])/i.test(typed)) return storeInFolder(typed);
  return /^(file|ssh|https?):\/\//.test(typed)
    ? `ria+${typed}`
    : typed.replace(/^([^/:]{2,}):\/(?!\/)/, 'ria+ssh://$1/');
}

export const siblingMethods = {
  'sibling.list': query(
    'The siblings, as they were last seen. With `recursive`, figures are summed over installed subdatasets.',
    { dataset, recursive },
    z.object({ siblings: z.array(sibling), content: amount, datasets: z.number() }),
  ),
  'sibling.pushPlan': query(
    'What a push would send, from what was last seen of the sibling.',
    push,
    z.object({ datasets: z.array(plannedPush), freeBytes: z.number().nullable() }),
  ),
  'sibling.push': job(
    'Sends content and then history, subdatasets before their parents.',
    push,
    report,
    (p) => ({
      title: `Push to ${p.to}`,
      command:
        p.data === 'every-version' || p.refs === 'all'
          ? undefined
          : dataladCommand(
              p.dataset,
              [
                ['push', `--to=${p.to}`, DATALAD_DATA[p.data], p.since && `--since=${p.since}`],
                p.recursive && ['-r', p.depth !== undefined && ['-R', String(p.depth)]],
                p.jobs !== undefined && ['-J', String(p.jobs)],
                p.force ? `--force=${p.verify ? 'all' : 'gitpush'}` : p.verify && '--force=checkdatapresent',
              ],
              p.paths,
            ),
    }),
  ),
  'sibling.backUp': job(
    'Sends every branch, tag and version of the whole hierarchy, and checks what the sibling holds.',
    { dataset, to: name, missing: push.missing.unwrap().default('inherit'), checksum },
    report,
    (p) => ({ title: `Back up to ${p.to}` }),
  ),
  'sibling.create': job(
    'Creates a sibling in a folder or over SSH. It pushes nothing.',
    {
      dataset,
      name,
      url: url.optional().describe('A folder or an SSH address; `%RELNAME` in it flattens the hierarchy'),
      inherit: z.boolean().optional().describe("Take place and settings from the superdataset's sibling"),
      recursive,
      depth,
      existing: z.enum(['error', 'skip', 'reconfigure']).default('error'),
      shared: z.enum(['group', 'all']).optional().describe('Who else may write (`group`) and read (`all`)'),
      unixGroup: z
        .string()
        .regex(/^\w[\w.@ -]*$/)
        .optional(),
      ...rules.shape,
    },
    report,
    (p) => ({
      title: `Create sibling ${p.name}`,
      command: dataladCommand(p.dataset, [
        ['create-sibling', `--name=${p.name}`, p.recursive && '-r', p.inherit && '--inherit', ruleOptions(p)],
        [p.shared && `--shared=${p.shared}`, p.unixGroup && `--group=${p.unixGroup}`],
        [p.existing !== 'error' && `--existing=${p.existing}`, p.url],
      ]),
    }),
  ),
  'sibling.add': job(
    'Connects a repository that exists. With `recursive`, each subdataset gets the address plus its path.',
    { dataset, name, url, pushUrl: url.optional(), recursive, ...rules.shape },
    report,
    (p) => ({
      title: `Add sibling ${p.name}`,
      command: siblingsCommand(p, 'add', [`--url=${p.url}`, ...ruleOptions(p)]),
    }),
  ),
  'sibling.edit': job(
    'Changes what is named and leaves the rest. With `recursive`, subdatasets follow, except for addresses.',
    {
      dataset,
      name,
      newName: name.optional(),
      url: url.optional(),
      pushUrl: line.optional().describe('Empty for none'),
      moveSubdatasets: z
        .boolean()
        .optional()
        .describe(
          'With `recursive`, addresses of subdatasets that were derived from the old `url` follow it',
        ),
      annexIgnore: z.boolean().optional(),
      recursive,
      ...rules.shape,
    },
    report,
    (p) => ({ title: `Edit sibling ${p.name}` }),
  ),
  'sibling.enable': job(
    'Enables a special remote that the dataset knows.',
    {
      dataset,
      name,
      recursive,
      directory: url.optional().describe('Where a `directory` remote is on this machine'),
    },
    report,
    (p) => ({ title: `Enable ${p.name}`, command: siblingsCommand(p, 'enable') }),
  ),
  'sibling.remove': job(
    'Disconnects a sibling from this clone. Nothing on the sibling is deleted.',
    { dataset, name, recursive },
    report,
    (p) => ({ title: `Remove sibling ${p.name}`, command: siblingsCommand(p, 'remove') }),
  ),
  'sibling.fetch': job(
    'Asks siblings where they stand, and whether they still hold their content. It changes no file and no branch.',
    {
      dataset,
      name: name.optional(),
      recursive,
      content: z.boolean().optional().describe('With `false`, only the history is asked for'),
      urls: z.boolean().optional().describe('Also try the URLs of the content that this clone has had'),
    },
    report,
    (p) => ({
      title: `Check ${p.name ?? 'siblings'}`,
      command: dataladCommand(p.dataset, ['update', p.name && `--sibling=${p.name}`, p.recursive && '-r']),
    }),
  ),
  'sibling.branchHere': job(
    'Puts a detached HEAD on a new branch, so that it can be pushed.',
    { dataset },
    report,
    () => ({ title: 'Create a branch' }),
  ),
  'sibling.createRia': job(
    'Makes a place for a dataset in a RIA store, and siblings for its history and its content. Nothing is pushed.',
    {
      dataset,
      name: text,
      url: storeUrl,
      newStoreOk: z.boolean().optional().describe('Make the store if there is none'),
      alias: text.optional().describe('A name by which the top dataset can be cloned'),
      recursive,
      depth,
      pushUrl: storeUrl.optional().describe('Another address of the store, for writing'),
      storageSibling: z.enum(['on', 'off', 'only']).optional(),
      storageName: text.optional().describe('By default <name>-storage'),
      existing: z.enum(['error', 'skip', 'reconfigure']).optional(),
      trustLevel: z.enum(['trust', 'semitrust', 'untrust']).optional(),
      postUpdateHook: z
        .boolean()
        .optional()
        .describe('Needed for clones over HTTP; on by default if `url` is HTTP'),
      shared: z
        .string()
        .regex(new RegExp(`^(${SHARED_MODES})$`), 'use group, all, umask or a mode such as 0660')
        .optional(),
      group: text.optional().describe('The group that is to own the files'),
    },
    report,
    (p) => ({
      title: `Create the RIA sibling ${p.name}`,
      command: dataladCommand(p.dataset, [
        ['create-sibling-ria', '-s', p.name],
        p.newStoreOk && '--new-store-ok',
        option('alias', p.alias),
        option('push-url', p.pushUrl && riaForm(p.pushUrl)),
        p.storageSibling !== 'on' && option('storage-sibling', p.storageSibling),
        option('storage-name', p.storageName),
        p.existing !== 'error' && option('existing', p.existing),
        option('trust-level', p.trustLevel),
        p.postUpdateHook && '--post-update-hook',
        option('shared', p.shared),
        option('group', p.group),
        p.recursive && ['-r', p.depth !== undefined && ['-R', String(p.depth)]],
        riaForm(p.url),
      ]),
    }),
  ),
};
