import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { openDataset } from '../../model/dataset';
import { noSuchSibling } from '../../model/siblings/configured';
import { enableSibling } from '../../operations/enable-sibling/enable';
import { changeEach } from '../../operations/hierarchy/change-each';

export async function enableInHierarchy(params: Parsed<'sibling.enable'>): Promise<Result<'sibling.enable'>> {
  const { name, directory } = params;
  const tally = await changeEach(openDataset(params.dataset), params, async (clone, prefix) => {
    const isKnown = await enableSibling(clone.dataset, name, { directory });
    if (!isKnown && prefix === '') throw noSuchSibling(clone.siblings, name);
    return isKnown;
  });
  tally.note(`Enabled ${name} in ${plural(tally.done, 'dataset')}.`);
  return tally.report();
}
