import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../model/dataset';
import { risksOf } from '../../model/trust/risks';
import { isAgreed } from '../../operations/trust/trust';

export async function trustOf(params: Parsed<'dataset.trust'>): Promise<Result<'dataset.trust'>> {
  const dataset = openDataset(params.dataset);
  const { risks } = await risksOf(dataset);
  return { risks, trusted: await isAgreed(dataset, risks) };
}
