import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { joinPath } from '@shared/paths';
import { openDataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import { entryAt, namesIn } from '../../system/files';

const NAMES = ['readme.md', 'readme.markdown', 'readme', 'readme.txt', 'readme.rst'];

export async function findReadme(params: Parsed<'preview.readme'>): Promise<Result<'preview.readme'>> {
  const at = await locate(openDataset(params.dataset), params.path);
  const folder = join(at.dataset.root, at.path);
  if (at.missing || !entryAt(folder)?.isDirectory()) return { path: null };
  const rank = (name: string): number => NAMES.indexOf(name.toLowerCase());
  const [name] = (await namesIn(folder))
    .filter((found) => rank(found) >= 0 && !entryAt(join(folder, found))?.isDirectory())
    .sort((a, b) => rank(a) - rank(b));
  return { path: name ? joinPath(at.prefix, at.path, name) : null };
}
