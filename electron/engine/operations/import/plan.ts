import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { ImportRecipe } from '@shared/contract/import';
import { LadingError } from '@shared/errors';
import { isWithin, joinPath, parentPath } from '@shared/paths';
import { keySize } from '../../annex/keys';
import { totalSize } from '../../annex/transfer';
import { type Dataset, datasetAt, notADataset, realPath } from '../../model/dataset';
import { locate } from '../../model/locate';
import { entryAt } from '../../system/files';
import { looksEmpty } from '../../system/litter';
import { type Fault, readRows, refuseAll, type Wanted } from './rows';
import { readUrlTable } from './table';

const FILES_SHOWN = 300;

/** The dataset to import into; `null` if the folder is missing or empty, and is to become one. */
export async function targetOf(recipe: ImportRecipe): Promise<Dataset | null> {
  if (recipe.fast && recipe.dropAfter)
    throw new LadingError(
      'bad-params',
      'A fast import downloads nothing, so there is nothing to drop after it.',
    );
  const root = realPath(recipe.dataset);
  const dataset = datasetAt(root);
  if (!dataset && (entryAt(root)?.isFile() || !(await looksEmpty(root)))) throw notADataset(root);
  return dataset;
}

export interface Survey {
  /** Each subdataset that the files lie in or that a `//` asks for, and whether it is there already. */
  subdatasets: Map<string, boolean>;
  /** What stands in the way of a file. */
  faults: Fault[];
}

/** Looks at what is on disk along the paths of the files. */
export async function survey(top: Dataset | null, files: Wanted[]): Promise<Survey> {
  const subdatasets = new Map(
    files.flatMap(({ boundaries }) => boundaries.map((path): [string, boolean] => [path, false])),
  );
  const faults: Fault[] = [];
  if (!top) return { subdatasets, faults };
  const obstacles = new Map<string, string | undefined>([['', undefined]]);
  const absent = new Set<string>();
  const inspect = async (folder: string): Promise<string | undefined> => {
    const entry = entryAt(join(top.root, folder));
    if (!entry) absent.add(folder);
    if (entry && !entry.isDirectory()) return `needs "${folder}" as a folder, but that is a file or a link`;
    const { prefix, path, missing } = await locate(top, folder);
    if (path === '' || (missing && joinPath(prefix, missing.path) === folder)) subdatasets.set(folder, true);
    else if (subdatasets.has(folder) && !(await looksEmpty(join(top.root, folder))))
      return `makes "${folder}" a subdataset, but that is already a folder with files`;
    return undefined;
  };
  const obstacleAt = async (folder: string): Promise<string | undefined> => {
    if (!obstacles.has(folder))
      obstacles.set(folder, (await obstacleAt(parentPath(folder))) ?? (await inspect(folder)));
    return obstacles.get(folder);
  };
  for (const { path, line } of files) {
    const obstacle = await obstacleAt(parentPath(path));
    if (obstacle) faults.push([line, obstacle]);
    else if (!absent.has(parentPath(path)) && entryAt(join(top.root, path))?.isDirectory())
      faults.push([line, `names the file "${path}", but that is a folder`]);
  }
  return { subdatasets, faults };
}

export async function planImport(recipe: Parsed<'import.plan'>): Promise<Result<'import.plan'>> {
  const top = await targetOf(recipe);
  const { files, notes } = readRows(recipe, await readUrlTable(recipe));
  const { subdatasets, faults } = await survey(top, files);
  refuseAll('bad-row', recipe.table, faults);
  const exists = ({ path }: Wanted): boolean => !!top && !!entryAt(join(top.root, path));
  const first = files.slice(0, FILES_SHOWN);
  const keys = files.map(({ key }) => key ?? '');
  return {
    files: files.length,
    existing: files.filter(exists).length,
    newSubdatasets: [...subdatasets.values()].filter((there) => !there).length,
    bytes: keys.every((key) => keySize(key) !== null) ? totalSize(keys) : null,
    first: first.map((file) => {
      const { path, url, key, metadata } = file;
      return { path, url, key, metadata: Object.fromEntries(metadata), exists: exists(file) };
    }),
    subdatasets: [...subdatasets]
      .filter(([path]) => first.some((file) => isWithin(file.path, path)))
      .map(([path, there]) => ({ path, exists: there })),
    notes,
  };
}
