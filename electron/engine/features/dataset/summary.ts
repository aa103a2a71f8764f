import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../model/dataset';
import { locate, locateInstalled, noSuchPath } from '../../model/locate';
import { countHierarchy, emptyRollup } from '../../model/totals';
import { entryAt } from '../../system/files';

export async function summarise(params: Parsed<'dataset.summary'>): Promise<Result<'dataset.summary'>> {
  const top = openDataset(params.dataset);
  const { dataset, path, missing } = await locate(top, params.path ?? '');
  if (missing && missing.path !== path) await locateInstalled(top, params.path ?? '');
  if (!missing && !entryAt(join(dataset.root, path))) throw noSuchPath(params.path ?? '');
  const sum = emptyRollup();
  await countHierarchy({ dataset, folder: path, into: sum }, params.recursive ?? false);
  return { annexed: sum.annexed, here: sum.here, subdatasets: sum.subdatasets };
}
