import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../model/dataset';
import { unsavedStates } from '../../model/status/status';

export async function datasetStatus(params: Parsed<'dataset.status'>): Promise<Result<'dataset.status'>> {
  return { changes: await unsavedStates(openDataset(params.dataset), params.recursive) };
}
