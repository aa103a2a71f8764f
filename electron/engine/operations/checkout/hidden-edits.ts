import { join } from 'node:path';
import { readIndex } from '../../git/index-file';
import { overlookedFiles } from '../../git/ls-files';
import { GITLINK, indexEntries } from '../../git/objects';
import type { Dataset } from '../../model/dataset';
import { entryAt } from '../../system/files';
import { versionsOnDisk } from './same-bytes';

/** The files that differ from the index although git has them marked assume-unchanged or skip-worktree. It writes nothing. */
export async function hiddenEdits(dataset: Dataset): Promise<string[]> {
  if (!(await readIndex(dataset)).mayOverlook) return [];
  const marked = new Set(
    (await overlookedFiles(dataset)).filter((path) => entryAt(join(dataset.root, path))),
  );
  if (marked.size === 0) return [];
  const versions = (await indexEntries(dataset, [''])).filter(
    ({ path, mode }) => marked.has(path) && mode !== GITLINK,
  );
  const held = await versionsOnDisk(dataset, versions);
  return versions.flatMap((version) => (held.has(version) ? [] : version.path));
}
