import { joinPath } from '@shared/paths';
import type { Dataset } from '../../model/dataset';
import { type Location, locateInstalled } from '../../model/locate';
import { blockedAbove, pathTaken } from './work-tree';

/** Locates a path at which something new can be put, once what is there has gone. */
export async function locateTarget(top: Dataset, path: string): Promise<Location> {
  const at = await locateInstalled(top, path);
  const above = at.path === '' ? '' : blockedAbove(at.dataset, at.path);
  if (above !== undefined) throw pathTaken(joinPath(at.prefix, above) || '.');
  return at;
}
