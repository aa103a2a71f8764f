import type { Parsed, Result } from '@shared/contract';
import type { Rollup } from '@shared/contract/tree';
import { relativeTo } from '@shared/paths';
import { openDataset } from '../../model/dataset';
import { locateInstalled } from '../../model/locate';
import { addRollup, countHierarchy, emptyRollup } from '../../model/totals';

export async function rollUp(params: Parsed<'tree.rollups'>): Promise<Result<'tree.rollups'>> {
  const { dataset, path: folder } = await locateInstalled(openDataset(params.dataset), params.path ?? '');
  const total = emptyRollup();
  const children = new Map<string, Rollup>();
  const bucket = (path: string, isFile: boolean): Rollup => {
    const inner = relativeTo(path, folder);
    const cut = inner.indexOf('/');
    if (cut < 0 && isFile) return total;
    const name = cut < 0 ? inner : inner.slice(0, cut);
    const child = children.get(name) ?? emptyRollup();
    children.set(name, child);
    return child;
  };
  await countHierarchy({ dataset, folder, into: bucket }, true);
  for (const child of children.values()) addRollup(total, child);
  return { total, children: [...children].map(([name, child]) => ({ name, ...child })) };
}
