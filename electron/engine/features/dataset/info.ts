import { basename, dirname } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { baseName, cleanPath, joinPath, parentPath } from '@shared/paths';
import { hasAnnex } from '../../annex/init';
import { readHead } from '../../git/refs';
import {
  datasetAround,
  datasetId,
  notADataset,
  openDataset,
  readableDatasetAt,
  realPath,
} from '../../model/dataset';
import { locateInstalled, noSuchPath } from '../../model/locate';
import { readConfiguredSiblings } from '../../model/siblings/configured';
import { subdatasetsOf } from '../../model/subdatasets';
import { targetAt } from '../../system/files';

export async function datasetInfo(params: Parsed<'dataset.info'>): Promise<Result<'dataset.info'>> {
  const folder = realPath(params.dataset);
  const dataset = targetAt(folder) ? datasetAround(folder) : null;
  if (!dataset) throw notADataset(folder);
  const [id, head, annex, siblings] = await Promise.all([
    datasetId(dataset),
    readHead(dataset),
    hasAnnex(dataset),
    readConfiguredSiblings(dataset),
  ]);
  const above = datasetAround(dirname(dataset.root), readableDatasetAt);
  return {
    root: dataset.root,
    name: basename(dataset.root),
    id,
    branch: head.branch,
    adjusted: head.adjusted !== null,
    annex,
    siblings: [...siblings.keys()],
    superdataset: above && above.root !== dataset.root ? above.root : null,
  };
}

export async function subdatasetInfo(
  params: Parsed<'dataset.subdataset'>,
): Promise<Result<'dataset.subdataset'>> {
  const path = cleanPath(params.path);
  const folder = await locateInstalled(openDataset(params.dataset), parentPath(path));
  const found = (await subdatasetsOf(folder.dataset)).get(joinPath(folder.path, baseName(path)));
  if (!found) throw noSuchPath(path);
  const { commit, settings } = found;
  return { commit, id: settings['datalad-id'] ?? null, url: settings['datalad-url'] ?? settings.url ?? null };
}
