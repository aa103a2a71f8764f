import type { Parsed, Result } from '@shared/contract';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { joinPath } from '@shared/paths';
import { annexUnlock } from '../../annex/files';
import { ensureAnnex } from '../../annex/init';
import { presenceOf } from '../../annex/objects';
import { isAnnexed } from '../../annex/tracked-files';
import { type Dataset, openDataset } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { resolveScopes, type Scope } from '../../model/scopes';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { freeBytes } from '../../system/files';

/** Unlocks locked files of one dataset whose content is here, and returns why each that failed did. */
export function unlockFiles(dataset: Dataset, paths: string[]): Promise<Map<string, LadingError>> {
  return withWriteLock(dataset, async () => {
    if (paths.length > 0) await ensureAnnex(dataset);
    return annexUnlock(dataset, paths);
  });
}

async function unlockScope(top: Dataset, { dataset, prefix, paths }: Scope, tally: Tally): Promise<void> {
  const files = await trackedFiles(dataset, paths);
  const locked = files.filter(isAnnexed).filter(({ link }) => link);
  const isHere = await presenceOf(dataset, locked);
  tally.skipped += files.length - locked.length;
  for (const { path } of locked.filter(({ key }) => !isHere(key))) {
    const full = joinPath(prefix, path);
    const fix = fixBy('Get it', 'content.get', { dataset: top.root, paths: [full] });
    tally.fail(
      full,
      new LadingError('content-absent', 'Its content is not here, so there is nothing to edit.', { fix }),
    );
  }
  const present = locked.filter(({ key }) => isHere(key));
  const bytes = present.reduce((sum, { size }) => sum + (size ?? 0), 0);
  if (bytes > ((await freeBytes(dataset.root)) ?? bytes))
    throw new LadingError(
      'disk-full',
      `Unlocking copies ${formatBytes(bytes)}, and the disk has less room than that.`,
    );
  const errors = await unlockFiles(
    dataset,
    present.map(({ path }) => path),
  );
  for (const [path, error] of errors) tally.fail(joinPath(prefix, path), error);
  tally.done += present.length - errors.size;
}

export async function unlockContent(params: Parsed<'content.unlock'>): Promise<Result<'content.unlock'>> {
  const top = openDataset(params.dataset);
  const tally = new Tally();
  const { scopes, errors } = await resolveScopes(top, params);
  for (const [path, error] of errors) tally.fail(path, error);
  await inParallel(scopes, (scope) => tally.attempt(scope.prefix, () => unlockScope(top, scope, tally)));
  return tally.report();
}
