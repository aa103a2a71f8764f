import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { Commit } from '@shared/contract/history';
import type { LogEntry } from '../../git/log';
import { logCommits } from '../../git/log';
import { recordableCommit, requireCommit } from '../../git/refs';
import { diffTrees } from '../../git/trees';
import { type Dataset, openDataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import { RESERVED } from '../../model/ref-names';
import { entryAt } from '../../system/files';
import { renamesIn } from './renames';

export const COMMIT_FIELDS = ['parents', 'author', 'authored', 'refs', 'subject'] as const;
const KINDS = { heads: 'branch', tags: 'tag', remotes: 'sibling' } as const;

function labelsOf(refs: string[]): Commit['labels'] {
  return refs.flatMap((ref) => {
    const [, place, name = ''] = /^refs\/(heads|tags|remotes)\/(.+)/.exec(ref) ?? [];
    const kind = KINDS[place as keyof typeof KINDS];
    const own = kind === 'sibling' ? name.slice(name.indexOf('/') + 1) : name;
    return !place || RESERVED.test(own) ? [] : [{ name, kind }];
  });
}

export function commitOf(entry: LogEntry<(typeof COMMIT_FIELDS)[number]>): Commit {
  const { id, parents, author, authored, refs, subject, changes } = entry;
  const change = changes.at(-1);
  const file = change && { file: { path: change.path, deleted: !change.after } };
  return { id, parents, author, time: authored, subject, labels: labelsOf(refs), ...file };
}

async function logOf(
  dataset: Dataset,
  start: string,
  path: string,
  count: number,
  search?: string,
): Promise<Commit[]> {
  const isFile = path !== '' && !entryAt(join(dataset.root, path))?.isDirectory();
  const logged = await logCommits(dataset, {
    tips: [start],
    limit: count,
    containing: search,
    ignoreCase: true,
    fields: [...COMMIT_FIELDS],
    path,
    follow: isFile,
  });
  const commits = logged.map(commitOf);
  // git loses the trail of an annexed file where it moved to another depth.
  const { id, parents: [parent] = [], file } = commits.at(-1) ?? {};
  if (commits.length === count || !id || !parent || !file) return commits;
  const from = (await renamesIn(dataset, await diffTrees(dataset, parent, id))).get(file.path);
  return from === undefined
    ? commits
    : [...commits, ...(await logOf(dataset, parent, from, count - commits.length, search))];
}

export async function readLog(params: Parsed<'history.log'>): Promise<Result<'history.log'>> {
  const { dataset, prefix, path } = await locate(openDataset(params.dataset), params.path ?? '');
  const start = params.revision
    ? await requireCommit(dataset, params.revision)
    : await recordableCommit(dataset);
  const commits = start ? await logOf(dataset, start, path, params.limit + 1, params.search) : [];
  return { holder: prefix, commits: commits.slice(0, params.limit), more: commits.length > params.limit };
}
