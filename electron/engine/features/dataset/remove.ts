import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { hasCode, LadingError } from '@shared/errors';
import { ensureAnnex } from '../../annex/init';
import { requireIdentity } from '../../git/identity';
import { unstagePaths } from '../../git/update-index';
import { type Dataset, openDataset } from '../../model/dataset';
import { withWriteLock } from '../../model/write-lock';
import { commitStaged } from '../../operations/commit/commit';
import { recordUpwards, unregisterSubdatasets } from '../../operations/commit/register';
import { keptRepository } from '../../operations/install/kept-repository';
import { type Target, uninstallTargets } from '../../operations/uninstall/uninstall';
import { Tally } from '../../runtime/tally';
import { uncancellable } from '../../runtime/task';
import { removeEmptyFolder } from '../../system/litter';

const MESSAGE = '[DATALAD] removed content';

async function unregister(top: Dataset, { parent, subdataset, prefix }: Target): Promise<void> {
  await withWriteLock(parent, async () => {
    await ensureAnnex(parent);
    await removeEmptyFolder(join(parent.root, subdataset.path)).catch((error) => {
      if (hasCode(error, 'ENOTEMPTY', 'EEXIST'))
        throw new LadingError(
          'unsafe-uninstall',
          `${prefix} was kept: its folder holds files that belong to no dataset.`,
        );
      if (!hasCode(error, 'ENOENT')) throw error;
    });
    await uncancellable(async () => {
      await unregisterSubdatasets(parent, [subdataset.path]);
      await unstagePaths(parent, [subdataset.path]);
      await commitStaged(parent, MESSAGE, [subdataset.path, '.gitmodules']);
    });
  });
  await recordUpwards(top, parent, MESSAGE);
}

export async function removeDatasets(params: Parsed<'dataset.remove'>): Promise<Result<'dataset.remove'>> {
  const top = openDataset(params.dataset);
  await requireIdentity(top);
  const uninstalls = new Tally();
  const { gone, losses } = await uninstallTargets(params, uninstalls);
  const tally = new Tally();
  tally.add({ ...uninstalls.report(), done: 0, skipped: 0 });
  for (const target of gone) {
    await tally.attempt(target.prefix, async () => {
      await unregister(top, target);
      tally.done++;
      tally.note(`Removed ${target.prefix}. The history still records it.`);
      const kept = keptRepository(target.parent, target.subdataset);
      if (kept)
        tally.note(`git still keeps its repository in ${kept}. Delete that folder if you no longer need it.`);
    });
  }
  return { ...tally.report(), ...(losses.length > 0 && { losses }) };
}
