import { GITLINK, indexEntries } from '../../git/objects';
import type { Dataset } from '../../model/dataset';
import { overlookedIn } from '../../model/status/select';
import { versionsOnDisk } from './same-bytes';

/** The files that differ from the index although git has them marked assume-unchanged or skip-worktree. It writes nothing. */
export async function hiddenEdits(dataset: Dataset): Promise<string[]> {
  const marked = new Set(await overlookedIn({ dataset, paths: new Set(['']) }));
  if (marked.size === 0) return [];
  const versions = (await indexEntries(dataset, [''])).filter(
    ({ path, mode }) => marked.has(path) && mode !== GITLINK,
  );
  const held = await versionsOnDisk(dataset, versions);
  return versions.flatMap((version) => (held.has(version) ? [] : version.path));
}
