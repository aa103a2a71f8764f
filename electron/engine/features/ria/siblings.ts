import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../model/dataset';
import { readSiblings } from '../../model/siblings/siblings';
import { riaStorageSiblings } from '../../model/siblings/special-remotes';

export async function listStorageSiblings(params: Parsed<'ria.siblings'>): Promise<Result<'ria.siblings'>> {
  const found = riaStorageSiblings(await readSiblings(openDataset(params.dataset)));
  return {
    siblings: found.map(({ name, address, pushAddress }) => ({
      name,
      url: address.url,
      ...(pushAddress && { pushUrl: pushAddress.url }),
    })),
  };
}
