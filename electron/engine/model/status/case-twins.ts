import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { indexEntries } from '../../git/objects';
import { entryAt } from '../../system/files';
import { folded } from '../../system/spelling';
import type { Dataset } from '../dataset';

/**
 * A dataset from Linux may hold `a.dat` and `A.dat`. Where those are one file, git takes one of them for modified, and a
 * save would give it the other's content. Returns an error for each such path among these tracked ones.
 */
export async function caseTwins(dataset: Dataset, paths: string[]): Promise<Map<string, LadingError>> {
  const errors = new Map<string, LadingError>();
  if (paths.length === 0 || !entryAt(join(dataset.root, '.GIT'))) return errors;
  const spellings = new Map(paths.map((path): [string, string[]] => [folded(path), []]));
  for (const { path } of await indexEntries(dataset)) spellings.get(folded(path))?.push(path);
  for (const path of paths) {
    const twin = spellings.get(folded(path))?.find((other) => other !== path);
    if (!twin) continue;
    const message = `It and "${twin}" are one file on this disk, which does not tell case apart. Rename one of them on a disk that does.`;
    errors.set(path, new LadingError('name-clash', message));
  }
  return errors;
}
