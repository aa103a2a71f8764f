import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { Commit } from '@shared/contract/history';
import { gitFields } from '../../git/git';
import { offline } from '../../git/inert';
import { recordableCommit, requireCommit } from '../../git/refs';
import { diffTrees } from '../../git/trees';
import { type Dataset, openDataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import { RESERVED } from '../../model/ref-names';
import { entryAt } from '../../system/files';
import { renamesIn } from './renames';

/** `git log` without whatever a dataset's settings could add to it or run for it. */
export const PLAIN_LOG = [
  'log',
  '-z',
  '--no-notes',
  '--no-ext-diff',
  '--no-textconv',
  '--encoding=UTF-8',
  '--decorate=full',
];
export const COMMIT_FORMAT = '%H%n%P%n%an%n%at%n%D%n%s';
const KINDS = { heads: 'branch', tags: 'tag', remotes: 'sibling' } as const;

function labelsOf(decoration: string): Commit['labels'] {
  return [...decoration.matchAll(/refs\/(heads|tags|remotes)\/(\S+?)(?=, |$)/g)].flatMap(
    ([, place, name = '']) => {
      const kind = KINDS[place as keyof typeof KINDS];
      return RESERVED.test(kind === 'sibling' ? name.slice(name.indexOf('/') + 1) : name)
        ? []
        : [{ name, kind }];
    },
  );
}

export function parseCommit(text: string): Commit {
  const [id = '', parents = '', author = '', time, decoration = '', subject = ''] = text.split('\n');
  return {
    id,
    parents: parents.split(' ').filter(Boolean),
    author,
    time: Number(time) * 1000,
    subject,
    labels: labelsOf(decoration),
  };
}

/** With `--raw`, a commit is followed by a status and one path, or two for a rename. */
function parseLog(fields: string[]): Commit[] {
  const commits: Commit[] = [];
  for (let at = 0; at < fields.length; at++) {
    const field = fields[at] ?? '';
    const status = /^\n?:.* ([A-Z])\d*$/.exec(field)?.[1];
    const last = commits.at(-1);
    if (!status || !last) commits.push(parseCommit(field));
    else {
      at += 'RC'.includes(status) ? 2 : 1;
      last.file = { path: fields[at] ?? '', deleted: status === 'D' };
    }
  }
  return commits;
}

async function logOf(
  dataset: Dataset,
  start: string,
  path: string,
  count: number,
  search?: string,
): Promise<Commit[]> {
  const isFile = path !== '' && !entryAt(join(dataset.root, path))?.isDirectory();
  const commits = parseLog(
    await gitFields(dataset, [
      ...PLAIN_LOG,
      `--format=${COMMIT_FORMAT}`,
      `--max-count=${count}`,
      ...(search ? ['--fixed-strings', '--regexp-ignore-case', `--grep=${search}`] : []),
      ...(isFile ? ['--follow', '--raw', '--root'] : ['--no-follow']),
      start,
      '--',
      ...(path === '' ? [] : [path]),
    ]),
  );
  // git loses the trail of an annexed file where it moved to another depth.
  const { id, parents: [parent] = [], file } = commits.at(-1) ?? {};
  if (commits.length === count || !id || !parent || !file) return commits;
  const from = (await renamesIn(dataset, await diffTrees(dataset, parent, id))).get(file.path);
  return from === undefined
    ? commits
    : [...commits, ...(await logOf(dataset, parent, from, count - commits.length, search))];
}

export const readLog = offline(async (params: Parsed<'history.log'>): Promise<Result<'history.log'>> => {
  const { dataset, prefix, path } = await locate(openDataset(params.dataset), params.path ?? '');
  const start = params.revision
    ? await requireCommit(dataset, params.revision)
    : await recordableCommit(dataset);
  const commits = start ? await logOf(dataset, start, path, params.limit + 1, params.search) : [];
  return { holder: prefix, commits: commits.slice(0, params.limit), more: commits.length > params.limit };
});
