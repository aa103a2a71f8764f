import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { shortId } from '@shared/format';
import { cleanPath, parentPath } from '@shared/paths';
import { requireFinished } from '../../git/unfinished';
import { openDataset } from '../../model/dataset';
import { locate, noSuchPath } from '../../model/locate';
import { requireClean, unsavedPaths } from '../../model/status/clean';
import { withWriteLock } from '../../model/write-lock';
import { compose } from '../../operations/run/compose';
import { perform } from '../../operations/run/perform';
import { ownSupply } from '../../operations/run/supply';
import { Tally } from '../../runtime/tally';
import { entryAt } from '../../system/files';

export async function executeRun(params: Parsed<'run.execute'>): Promise<Result<'run.execute'>> {
  const dataset = openDataset(params.dataset);
  const { message, explicit, sidecar } = params;
  const tally = new Tally();
  const commit = await withWriteLock(dataset, async () => {
    requireFinished(dataset);
    if (!explicit) await requireClean(dataset);
    const folder = cleanPath(params.pwd ?? '');
    // The folder, and a container named `subdataset/name`, may lie in subdatasets that are not installed yet.
    for (const path of [folder, parentPath(params.container ?? '')])
      if ((await locate(dataset, path)).missing) await ownSupply(dataset).install([path]);
    if (!entryAt(join(dataset.root, folder))) throw noSuchPath(folder);
    const { step, env } = await compose(dataset, params);
    const unsaved = explicit ? await unsavedPaths(dataset) : [];
    return perform(dataset, step, { message, explicit, sidecar, env, unsaved, tally });
  });
  const nothing = explicit ? 'No declared output changed' : 'The command changed nothing';
  tally[commit ? 'done' : 'skipped']++;
  tally.note(commit ? `Saved as ${shortId(commit)}.` : `${nothing}, so no run was recorded.`);
  return { ...tally.report(), commit };
}
