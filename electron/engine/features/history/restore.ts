import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { cleanPath } from '@shared/paths';
import { objectPath } from '../../annex/objects';
import { describeFiles } from '../../annex/tracked-files';
import { entryIn, GITLINK, type GitEntry } from '../../git/objects';
import { requireCommit } from '../../git/refs';
import { openDataset } from '../../model/dataset';
import type { Location } from '../../model/locate';
import { withWriteLock } from '../../model/write-lock';
import { type Keeping, keepingIn } from '../../operations/checkout/aside';
import { locateTarget } from '../../operations/checkout/locate-target';
import { replaceFile } from '../../operations/checkout/replace-file';
import { getKeys } from '../../operations/get/get';
import { getEditedAgain, leftAlone } from '../../operations/get/get-again';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { entryAt } from '../../system/files';

/** Sees to it that a version's content is here and whole. Returns why it is not. */
async function obtainVersion(
  keeping: Keeping,
  { dataset, path }: Location,
  version: GitEntry,
): Promise<LadingError | undefined> {
  const [file] = await describeFiles(dataset, [version]);
  if (!file?.key) return undefined;
  const errors = await getEditedAgain(dataset, [{ key: file.key, path }], { keeping, thorough: true });
  if (errors.size > 0 || objectPath(dataset, file.key)) return errors.get(file.key);
  task().phase('Getting content');
  task().expect({ items: 1, bytes: file.size ?? 0 });
  return (await getKeys(dataset, [file.key])).get(file.key);
}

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
  const tally = new Tally();
  const keeping = keepingIn(top, 'Replaced by an old version', tally);
  await withWriteLock(at.dataset, async () => {
    const obstacle = await obtainVersion(keeping, at, version);
    if (obstacle && entryAt(join(at.dataset.root, at.path)))
      return tally.fail(params.path, leftAlone(obstacle));
    await replaceFile(keeping, at, version);
    tally.done++;
    tally.note(`${params.path} is as it was in ${commit.slice(0, 8)}. Save it to keep it so.`);
    if (obstacle) tally.fail(params.path, obstacle);
  });
  return tally.report();
}
