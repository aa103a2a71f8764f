import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { openDataset } from '../../model/dataset';
import { selectChanges } from '../../model/status/select';
import { withWriteLock } from '../../model/write-lock';
import { writeCopy } from '../../operations/supply-keys/mend-files';
import { Tally } from '../../runtime/tally';
import { entryAt, isOthers } from '../../system/files';

export async function takeOverFiles(params: Parsed<'files.takeOver'>): Promise<Result<'files.takeOver'>> {
  const tally = new Tally();
  for (const { dataset, prefix, changes } of await selectChanges(
    openDataset(params.dataset),
    params,
    tally,
  )) {
    await withWriteLock(dataset, async () => {
      for (const { path } of changes) {
        const file = join(dataset.root, path);
        const entry = entryAt(file);
        if (!entry?.isFile() || !isOthers(entry)) continue;
        await tally.attempt(joinPath(prefix, path), async () => {
          await writeCopy(dataset, path, file, entry.mode & 0o777);
          tally.done++;
        });
      }
    });
  }
  if (tally.done > 0) tally.note(`Replaced ${plural(tally.done, 'file')} with a copy of your own.`);
  return tally.report();
}
