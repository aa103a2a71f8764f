import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../model/dataset';
import { follow } from '../../operations/batch/status';
import { readBatches } from '../../operations/batch/store';
import { inParallel } from '../../runtime/parallel';

export async function listBatches(params: Parsed<'batch.list'>): Promise<Result<'batch.list'>> {
  const dataset = openDataset(params.dataset);
  return { batches: await inParallel(await readBatches(dataset), (batch) => follow(dataset, batch)) };
}
