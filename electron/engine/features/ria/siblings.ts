import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../datasets/dataset';
import { readConfig } from '../../git/config';
import { storageSiblings } from '../../ria/siblings';

export async function listStorageSiblings(params: Parsed<'ria.siblings'>): Promise<Result<'ria.siblings'>> {
  const dataset = openDataset(params.dataset);
  const found = await storageSiblings(dataset, await readConfig(dataset));
  return { siblings: found.map(({ id: _, ...sibling }) => sibling) };
}
