import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { hasCode } from '@shared/errors';
import { cleanPath, joinPath } from '@shared/paths';
import { GITLINK, TREE } from '../../git/objects';
import { openDataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import { childrenOfTree, folderAt, openRepository, type Revision, revisionOf } from '../../model/revision';
import { entryAt, namesIn } from '../../system/files';

const NAMES = ['readme.md', 'readme.markdown', 'readme', 'readme.txt', 'readme.rst'];

const rank = (name: string): number => NAMES.indexOf(name.toLowerCase());

async function readmesOnDisk(dataset: string, path: string): Promise<string[]> {
  const at = await locate(openDataset(dataset), path);
  const folder = join(at.dataset.root, at.path);
  if (at.missing || !entryAt(folder)?.isDirectory()) return [];
  return (await namesIn(folder)).filter(
    (name) => rank(name) >= 0 && !entryAt(join(folder, name))?.isDirectory(),
  );
}

async function readmesAt(top: Revision, path: string): Promise<string[]> {
  const at = await folderAt(top, path).catch((error) =>
    hasCode(error, 'not-found', 'not-a-folder', 'not-installed', 'no-such-revision')
      ? null
      : Promise.reject(error),
  );
  return [...(at ? await childrenOfTree(at.dataset, at.tree) : [])].flatMap(([name, { mode }]) =>
    rank(name) >= 0 && mode !== TREE && mode !== GITLINK ? [name] : [],
  );
}

export async function findReadme(params: Parsed<'preview.readme'>): Promise<Result<'preview.readme'>> {
  const { dataset, path, revision } = params;
  const names = revision
    ? await readmesAt(await revisionOf(openRepository(dataset), revision), path)
    : await readmesOnDisk(dataset, path);
  const [name] = names.sort((a, b) => rank(a) - rank(b));
  return { path: name ? joinPath(cleanPath(path), name) : null };
}
