import type { Parsed, Result } from '@shared/contract';
import { logCommits } from '../../git/log';
import { GITLINK, missingObject } from '../../git/objects';
import { requireCommit } from '../../git/refs';
import { diffTrees } from '../../git/trees';
import { openDataset } from '../../model/dataset';
import { stateOf } from '../../model/status/change-state';
import { COMMIT_FIELDS, commitOf } from './log';
import { renamesIn } from './renames';

const LISTED = 5000;

export async function readCommit(params: Parsed<'history.commit'>): Promise<Result<'history.commit'>> {
  const dataset = openDataset(params.dataset);
  const id = await requireCommit(dataset, params.revision);
  const [entry] = await logCommits(dataset, {
    tips: [id],
    limit: 1,
    fields: [...COMMIT_FIELDS, 'email', 'body'],
  });
  if (!entry) throw missingObject(dataset, id);
  const { email, body } = entry;
  const commit = commitOf(entry);
  const all = await diffTrees(dataset, commit.parents[0] ?? null, id);
  const renames = await renamesIn(dataset, all.slice(0, LISTED));
  const sources = new Set(renames.values());
  const changes = all
    .slice(0, LISTED)
    .filter(({ path }) => !sources.has(path))
    .map((change) => ({
      path: change.path,
      state: stateOf(change),
      subdataset: (change.after ?? change.before)?.mode === GITLINK,
      from: renames.get(change.path),
    }));
  return { ...commit, email, body: body.trim(), total: all.length - renames.size, changes };
}
