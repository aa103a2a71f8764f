import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { cleanPath } from '@shared/paths';
import { entryIn, GITLINK } from '../../git/objects';
import { requireCommit } from '../../git/refs';
import { openDataset } from '../../model/dataset';
import { withWriteLock } from '../../model/write-lock';
import { locateTarget } from '../../operations/checkout/locate-target';
import { replaceFile } from '../../operations/checkout/replace-file';
import { getContent } from '../../operations/get/get';
import { Tally } from '../../runtime/tally';

export async function restoreVersion(params: Parsed<'history.restore'>): Promise<Result<'history.restore'>> {
  const top = openDataset(params.dataset);
  const at = await locateTarget(top, params.path);
  const commit = await requireCommit(at.dataset, params.revision);
  const version = await entryIn(at.dataset, commit, cleanPath(params.from ?? at.path));
  if (!version || version.mode === GITLINK)
    throw new LadingError(
      'not-found',
      `The commit ${commit.slice(0, 8)} has no file "${params.from ?? at.path}".`,
    );
  await withWriteLock(at.dataset, () => replaceFile(top, at, version, 'Replaced by an old version'));
  const tally = new Tally();
  tally.done++;
  tally.note(`${params.path} is as it was in ${commit.slice(0, 8)}. Save it to keep it so.`);
  tally.failures.push(...(await getContent({ dataset: top.root, paths: [params.path] })).failures);
  return tally.report();
}
