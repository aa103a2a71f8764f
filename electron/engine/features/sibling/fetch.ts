import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../model/dataset';
import { noSuchSibling } from '../../model/siblings/configured';
import { refreshRefs } from '../../operations/fetch/refresh-refs';
import { changeEach } from '../../operations/hierarchy/change-each';
import { task } from '../../runtime/task';

export async function fetchSiblings(params: Parsed<'sibling.fetch'>): Promise<Result<'sibling.fetch'>> {
  task().phase('Asking siblings');
  const tally = await changeEach(openDataset(params.dataset), params, async (clone, prefix, results) => {
    if (prefix === '' && params.name && !clone.remotes.has(params.name))
      throw noSuchSibling(clone, params.name);
    let reached = false;
    for (const remote of clone.remotes.values()) {
      if (!remote.url || remote.name !== (params.name ?? remote.name)) continue;
      if (await results.attempt(prefix, () => refreshRefs(clone, remote, remote.url))) reached = true;
    }
    return reached;
  });
  return tally.report();
}
