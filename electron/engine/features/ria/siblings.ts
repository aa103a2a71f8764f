import type { Parsed, Result } from '@shared/contract';
import { readConfig } from '../../git/config';
import { openDataset } from '../../model/dataset';
import { storageSiblings } from '../../model/siblings/ria-siblings';

export async function listStorageSiblings(params: Parsed<'ria.siblings'>): Promise<Result<'ria.siblings'>> {
  const dataset = openDataset(params.dataset);
  const found = await storageSiblings(dataset, await readConfig(dataset));
  return { siblings: found.map(({ id: _, ...sibling }) => sibling) };
}
