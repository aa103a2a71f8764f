import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { conflictedFiles, conflictSides } from '../../git/ls-files';
import { GITLINK } from '../../git/objects';
import { unfinishedIn } from '../../git/unfinished';
import { editIndex, unstagePaths } from '../../git/update-index';
import { type Dataset, openDataset } from '../../model/dataset';
import { scanDataset } from '../../model/status/scan';
import { locateEntry } from '../../model/status/select';
import { withWriteLock } from '../../model/write-lock';
import { keepingIn } from '../../operations/checkout/aside';
import { replaceFile } from '../../operations/checkout/replace-file';
import { stageFiles } from '../../operations/save/stage';
import { Tally } from '../../runtime/tally';
import { entryAt } from '../../system/files';
import { native } from '../../system/raw-bytes';

const MARKERS_LIMIT = 50_000_000;

async function takeEdited(dataset: Dataset, path: string): Promise<void> {
  const file = join(dataset.root, path);
  const entry = entryAt(file);
  if (entry?.isFile() && entry.size < MARKERS_LIMIT && /^<{7} /m.test(await readFile(native(file), 'latin1')))
    throw new LadingError('conflict', `${path} still holds git's conflict markers.`);
  await unstagePaths(dataset, [path]);
  for (const error of (await stageFiles(dataset, await scanDataset(dataset, [path]))).values()) throw error;
}

export async function settleConflict(params: Parsed<'merge.settle'>): Promise<Result<'merge.settle'>> {
  const top = openDataset(params.dataset);
  const at = await locateEntry(top, params.path);
  const { dataset, path } = at;
  return withWriteLock(dataset, async () => {
    const change = (await scanDataset(dataset, [path])).find((found) => found.path === path);
    if (!change?.conflict) throw new LadingError('no-conflict', `${params.path} is not in conflict.`);
    const tally = new Tally();
    const { head, applied } = await conflictSides(dataset, path);
    // A rebase applies my commits on top of theirs.
    const [mine, theirs] = unfinishedIn(dataset) === 'rebase' ? [applied, head] : [head, applied];
    const version = params.side === 'theirs' ? theirs : mine;
    if (version?.mode === GITLINK) await editIndex(dataset, [{ path, before: null, after: version }]);
    else if (change.subdataset) await unstagePaths(dataset, [path]);
    else if (params.side === 'edited') await takeEdited(dataset, path);
    else await replaceFile(keepingIn(top, 'Replaced to settle a conflict', tally), at, version);
    if ((await conflictedFiles(dataset)).includes(path))
      throw new LadingError('conflict', `${params.path} is still in conflict.`);
    tally.done++;
    return tally.report();
  });
}
