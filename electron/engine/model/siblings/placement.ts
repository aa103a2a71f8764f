import { dirname } from 'node:path';
import { LadingError } from '@shared/errors';
import type { Place } from '../../system/ssh';
import { type Dataset, datasetAround, liesIn, pathIn, readableDatasetAt, realPath } from '../dataset';
import { gitlinksOf } from '../subdatasets';

const isIn = (folder: string, { root, commonDir }: Dataset): boolean =>
  liesIn(folder, [root, realPath(commonDir)]);

/** The dataset and those that it is a subdataset of, from the inside out. */
async function withSuperdatasets(dataset: Dataset): Promise<Dataset[]> {
  const parent =
    dirname(dataset.root) === dataset.root ? null : datasetAround(dirname(dataset.root), readableDatasetAt);
  const isRegistered =
    parent && (await gitlinksOf(parent)).some(({ path }) => path === pathIn(parent, dataset.root));
  return isRegistered ? [dataset, ...(await withSuperdatasets(parent))] : [dataset];
}

/** A sibling, store or storage inside a dataset would go with it, and would be saved into it meanwhile. */
export async function refuseInside(
  dataset: Dataset,
  { host, path }: Place,
  reach: 'itself' | 'superdatasets' = 'superdatasets',
): Promise<void> {
  if (host) return;
  const folder = realPath(path);
  const isNear =
    !isIn(folder, dataset) && reach === 'superdatasets' && datasetAround(folder, readableDatasetAt) !== null;
  const around = (isNear ? await withSuperdatasets(dataset) : [dataset]).find((one) => isIn(folder, one));
  if (!around) return;
  const where = [around.root, realPath(around.commonDir)].includes(folder) ? 'is' : 'lies inside';
  throw new LadingError(
    'bad-path',
    `${path} ${where} ${around === dataset ? 'the dataset' : `the superdataset ${around.root}`}, so it would be no second copy. Choose a folder outside it, best on another disk.`,
  );
}
