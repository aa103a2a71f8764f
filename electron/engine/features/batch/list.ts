import type { Parsed, Result } from '@shared/contract';
import { follow } from '../../batches/status';
import { readBatches } from '../../batches/store';
import { openDataset } from '../../datasets/dataset';
import { inParallel } from '../../jobs/parallel';

export async function listBatches(params: Parsed<'batch.list'>): Promise<Result<'batch.list'>> {
  const dataset = openDataset(params.dataset);
  return { batches: await inParallel(await readBatches(dataset), (batch) => follow(dataset, batch)) };
}
