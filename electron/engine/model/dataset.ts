import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { LadingError } from '@shared/errors';
import { readConfigFile } from '../git/config';
import { type WorkTree, workTreeAt } from '../git/repository';
import { targetAt } from '../system/files';
import { absolutePath } from '../system/folders';
import { asGitSpells } from '../system/spelling';

/** Any git work tree is a dataset, with or without an id or an annex. */
export type Dataset = WorkTree;

/** The dataset whose root is exactly `root`. */
export const datasetAt: (root: string) => Dataset | null = workTreeAt;

/**
 * As `datasetAt`, for a folder that a call only passes, such as a sibling's or one further up, which may be another
 * user's. git cannot use a repository that cannot be read either. Nothing may be called absent or safe by it.
 */
export function readableDatasetAt(root: string): Dataset | null {
  try {
    return datasetAt(root);
  } catch {
    return null;
  }
}

/** The nearest dataset at or above an absolute path, which need not exist. */
export function datasetAround(path: string, at = datasetAt): Dataset | null {
  return at(path) ?? (dirname(path) === path ? null : datasetAround(dirname(path), at));
}

/** Resolves the links in the part of a typed path that exists. */
export function realPath(typed: string): string {
  const path = absolutePath(typed);
  if (existsSync(path)) return realpathSync.native(path);
  return dirname(path) === path ? path : join(realPath(dirname(path)), path.slice(dirname(path).length));
}

/** Whether a path, with its links resolved, is one of `folders` or lies in one. */
export function liesIn(path: string, folders: string[]): boolean {
  const real = realPath(path) + sep;
  return folders.some((folder) => real.startsWith(folder + sep));
}

export function notADataset(path: string): LadingError {
  if (!targetAt(path)) {
    return new LadingError(
      'not-found',
      `The folder ${path} does not exist. It may have been moved, deleted or unplugged.`,
    );
  }
  const around = datasetAround(path);
  const bare = existsSync(join(path, 'HEAD')) && existsSync(join(path, 'objects'));
  const why = bare
    ? 'It is a bare repository, which has no files to browse: clone it instead.'
    : around
      ? `It lies inside the dataset ${around.root}.`
      : 'It holds no git repository.';
  return new LadingError(
    'not-a-dataset',
    `${path} is not a dataset. ${why}`,
    bare ? { reason: 'bare-repository' } : {},
  );
}

/** The dataset named by a `dataset` parameter. */
export function openDataset(typed: string): Dataset {
  const root = realPath(typed);
  const dataset = datasetAt(root);
  if (!dataset) throw notADataset(root);
  return dataset;
}

/** The id that all clones share; `null` for a plain git repository. */
export async function datasetId(dataset: Dataset): Promise<string | null> {
  return (await readConfigFile(join(dataset.root, '.datalad', 'config'))).get('datalad.dataset.id') ?? null;
}

/** The path of `absolute` inside a dataset. */
export function pathIn(dataset: Dataset, absolute: string): string {
  return asGitSpells(relative(dataset.root, absolute).split(sep).join('/'));
}

export function groupBy<T>(items: T[], datasetOf: (item: T) => Dataset): [Dataset, T[]][] {
  const groups = new Map<string, [Dataset, T[]]>();
  for (const item of items) {
    const dataset = datasetOf(item);
    if (!groups.has(dataset.root)) groups.set(dataset.root, [dataset, []]);
    groups.get(dataset.root)?.[1].push(item);
  }
  return [...groups.values()];
}
