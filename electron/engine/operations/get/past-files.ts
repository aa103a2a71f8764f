import { uneditedObjectPath } from '../../annex/objects';
import { totalSize } from '../../annex/transfer';
import { type Dataset, groupBy } from '../../model/dataset';
import { keysOf } from '../../model/scope-content';
import type { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { getKeys } from './get';

/** Gets the content of files as some commit holds them, and returns the bytes that arrived. No work tree changes. */
export async function getPastFiles(
  files: { path: string; dataset: Dataset; key: string | null }[],
  tally: Tally,
): Promise<number> {
  const wanted: { path: string; dataset: Dataset; key: string }[] = [];
  for (const { path, dataset, key } of files) {
    if (key && !(await uneditedObjectPath(dataset, key))) wanted.push({ path, dataset, key });
    else tally.skipped++;
  }
  task().phase('Getting content');
  let bytes = 0;
  for (const [dataset, own] of groupBy(wanted, (file) => file.dataset)) {
    const keys = keysOf(own);
    task().expect({ items: keys.length, bytes: totalSize(keys) });
    const errors = await getKeys(dataset, keys);
    for (const { path, key } of own) {
      if (errors.has(key)) tally.fail(path, errors.get(key));
      else tally.done++;
    }
    bytes += totalSize(keys.filter((key) => !errors.has(key)));
  }
  return bytes;
}
