import type { Parsed, Result } from '@shared/contract';
import { formatBytes, plural } from '@shared/format';
import { uneditedObjectPath } from '../../annex/objects';
import { totalSize } from '../../annex/transfer';
import { type Dataset, groupBy, openDataset } from '../../model/dataset';
import { revisionOf } from '../../model/revision';
import { fileAt } from '../../model/revision-files';
import { getKeys } from '../../operations/get/get';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';

export async function getVersions(params: Parsed<'history.get'>): Promise<Result<'history.get'>> {
  const top = await revisionOf(openDataset(params.dataset), params.revision);
  const tally = new Tally();
  const wanted: { path: string; dataset: Dataset; key: string }[] = [];
  for (const path of new Set(params.paths)) {
    await tally.attempt(path, async () => {
      const { dataset, key } = await fileAt(top, path);
      if (key && !(await uneditedObjectPath(dataset, key))) wanted.push({ path, dataset, key });
      else tally.skipped++;
    });
  }
  task().phase('Getting content');
  let bytes = 0;
  for (const [dataset, files] of groupBy(wanted, (file) => file.dataset)) {
    const keys = [...new Set(files.map(({ key }) => key))];
    task().expect({ items: keys.length, bytes: totalSize(keys) });
    const errors = await getKeys(dataset, keys);
    for (const { path, key } of files) {
      if (errors.has(key)) tally.fail(path, errors.get(key));
      else tally.done++;
    }
    bytes += totalSize(keys.filter((key) => !errors.has(key)));
  }
  if (tally.done > 0)
    tally.note(`Got ${plural(tally.done, 'file')} (${formatBytes(bytes)}) of ${top.commit.slice(0, 8)}.`);
  return tally.report();
}
