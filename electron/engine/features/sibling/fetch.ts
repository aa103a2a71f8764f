import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../model/dataset';
import { gitSiblings, noSuchSibling } from '../../model/siblings/configured';
import { refreshRefs } from '../../operations/fetch/refresh-refs';
import { changeEach } from '../../operations/hierarchy/change-each';
import { task } from '../../runtime/task';

export async function fetchSiblings(params: Parsed<'sibling.fetch'>): Promise<Result<'sibling.fetch'>> {
  task().phase('Asking siblings');
  const tally = await changeEach(openDataset(params.dataset), params, async (clone, prefix, results) => {
    if (prefix === '' && params.name && !clone.siblings.has(params.name))
      throw noSuchSibling(clone.siblings, params.name);
    let reached = false;
    for (const sibling of gitSiblings(clone.siblings)) {
      if (sibling.name !== (params.name ?? sibling.name)) continue;
      if (await results.attempt(prefix, () => refreshRefs(clone, sibling, 'read'))) reached = true;
    }
    return reached;
  });
  return tally.report();
}
