import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { LadingError } from '@shared/errors';
import { readConfigFile } from '../git/config';
import { absolutePath } from '../system/folders';

export interface Dataset {
  /** Absolute, with links resolved. */
  root: string;
  gitDir: string;
  /** Differs from `gitDir` only in a linked work tree. It holds the refs, the settings and the annex. */
  commonDir: string;
}

const LONGEST_POINTER = 65_536;

/** Whether a file can be one of those in which git keeps a single path or name. */
function isOneLiner(file: string): boolean {
  const found = statSync(file, { throwIfNoEntry: false });
  return found?.isFile() === true && found.size <= LONGEST_POINTER;
}

/** The dataset whose root is exactly `root`. Asking git would not do: in an empty folder it answers for the parent. */
export function datasetAt(root: string): Dataset | null {
  try {
    let gitDir = join(root, '.git');
    const found = statSync(gitDir, { throwIfNoEntry: false });
    if (!found) return null;
    if (found.isFile() && isOneLiner(gitDir))
      gitDir = resolve(
        root,
        readFileSync(gitDir, 'utf8')
          .replace(/^gitdir: /, '')
          .trim(),
      );
    if (!isOneLiner(join(gitDir, 'HEAD'))) return null;
    const common = join(gitDir, 'commondir');
    return {
      root,
      gitDir,
      commonDir: isOneLiner(common) ? resolve(gitDir, readFileSync(common, 'utf8').trim()) : gitDir,
    };
  } catch {
    return null;
  }
}

/** The nearest dataset at or above an absolute path, which need not exist. */
export function datasetAround(path: string): Dataset | null {
  return datasetAt(path) ?? (dirname(path) === path ? null : datasetAround(dirname(path)));
}

/** Resolves the links in the part of a typed path that exists. */
export function realPath(typed: string): string {
  const path = absolutePath(typed);
  if (existsSync(path)) return realpathSync.native(path);
  return dirname(path) === path ? path : join(realPath(dirname(path)), path.slice(dirname(path).length));
}

export function notADataset(path: string): LadingError {
  if (!existsSync(path)) {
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
  return new LadingError('not-a-dataset', `${path} is not a dataset. ${why}`);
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
