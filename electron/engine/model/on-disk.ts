import { join } from 'node:path';
import { linkedKey } from '../annex/links';
import { modifiedFiles } from '../git/ls-files';
import { entryAt } from '../system/files';
import type { Dataset } from './dataset';
import { trackedFiles } from './inventory';

export interface OnDisk {
  /** The key that the file stands for now; `null` if it is not annexed, or was edited since. */
  key: string | null;
  /** The index has it as it is. */
  staged: boolean;
}

/** What is at each of these paths in the work tree. Those with nothing are left out. */
export async function filesOnDisk(dataset: Dataset, paths: string[]): Promise<Map<string, OnDisk>> {
  const there = paths.filter((path) => entryAt(join(dataset.root, path)));
  if (there.length === 0) return new Map();
  const tracked = new Map((await trackedFiles(dataset, there)).map(({ path, key }) => [path, key]));
  const narrowed = there.length <= 100 ? there : [];
  const edited = await modifiedFiles(dataset, narrowed);
  return new Map(
    there.map((path) => {
      const file = join(dataset.root, path);
      const staged = tracked.has(path) && !edited.has(path);
      return [path, { key: staged ? (tracked.get(path) ?? null) : linkedKey(file), staged }];
    }),
  );
}
