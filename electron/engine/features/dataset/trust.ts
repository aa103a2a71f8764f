import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../datasets/dataset';
import { risksOf } from '../../trust/risks';
import { isAgreed } from '../../trust/trust';

export async function trustOf(params: Parsed<'dataset.trust'>): Promise<Result<'dataset.trust'>> {
  const dataset = openDataset(params.dataset);
  const { risks } = await risksOf(dataset);
  return { risks, trusted: await isAgreed(dataset, risks) };
}
