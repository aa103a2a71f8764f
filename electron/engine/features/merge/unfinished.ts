import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { abortUnfinished, isMerging } from '../../git/merge';
import { entryIn, GITLINK, indexEntries } from '../../git/objects';
import { sameEntry } from '../../git/raw-diff';
import { editIndex, unstagePaths } from '../../git/update-index';
import { type Dataset, openDataset } from '../../model/dataset';
import { scanDataset } from '../../model/status/scan';
import { locateEntry } from '../../model/status/select';
import { withWriteLock } from '../../model/write-lock';
import { setAside } from '../../operations/checkout/aside';
import { replaceFile } from '../../operations/checkout/replace-file';
import { fillUnlocked } from '../../operations/checkout/work-tree';
import { stageFiles } from '../../operations/save/stage';
import { entryAt } from '../../system/files';

// Lading's own update never leaves a merge half done. These are for one that git or DataLad left.

const DONE = { done: 1, skipped: 0, failures: [] };
const MARKERS_LIMIT = 50_000_000;

async function takeEdited(dataset: Dataset, path: string): Promise<void> {
  const file = join(dataset.root, path);
  const entry = entryAt(file);
  if (entry?.isFile() && entry.size < MARKERS_LIMIT && /^<{7} /m.test(await readFile(file, 'latin1')))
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
    if (!isMerging(dataset) || !change?.conflict)
      throw new LadingError('no-conflict', `${params.path} is not in conflict.`);
    const version = await entryIn(dataset, params.side === 'theirs' ? 'MERGE_HEAD' : 'HEAD', path);
    if (version?.mode === GITLINK) await editIndex(dataset, [{ path, before: null, after: version }]);
    else if (change.subdataset) await unstagePaths(dataset, [path]);
    else if (params.side === 'edited') await takeEdited(dataset, path);
    else await replaceFile(top, at, version, 'Replaced to settle a conflict');
    return DONE;
  });
}

export function abortMerge(params: Parsed<'merge.abort'>): Promise<Result<'merge.abort'>> {
  const dataset = openDataset(params.dataset);
  return withWriteLock(dataset, async () => {
    if (!isMerging(dataset)) return { done: 0, skipped: 1, failures: [] };
    // git resets what is staged or in conflict, and with it any edit made to settle the merge.
    const reset = (await scanDataset(dataset)).filter(
      ({ subdataset, state, conflict, head, index }) =>
        !subdataset && state !== 'deleted' && (conflict || (index && !sameEntry(head, index))),
    );
    await setAside(
      dataset,
      'Left by an aborted merge',
      reset.map(({ path }) => ({ dataset, prefix: '', path })),
    );
    await abortUnfinished(dataset, 'merge');
    const paths = new Set(reset.map(({ path }) => path));
    await fillUnlocked(
      dataset,
      (await indexEntries(dataset)).filter(({ path }) => paths.has(path)),
    );
    return DONE;
  });
}
