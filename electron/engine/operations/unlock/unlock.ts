import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { cleanPath, joinPath } from '@shared/paths';
import { annexUnlock } from '../../annex/files';
import { ensureAnnex } from '../../annex/init';
import { keyOnDisk } from '../../annex/links';
import { presenceOf } from '../../annex/objects';
import { amountOf } from '../../model/amounts';
import { annexedOnDisk } from '../../model/annexed-on-disk';
import { type Dataset, openDataset } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { notInstalled } from '../../model/locate';
import { resolveScopes, type Scope } from '../../model/scopes';
import { someNames } from '../../model/status/clean';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { entryAt, freeBytes } from '../../system/files';
import { stageAnnexed } from '../save/stage-annexed';

/** Unlocks locked files of one dataset whose content is here, and returns why each that failed did. */
export function unlockFiles(dataset: Dataset, paths: string[]): Promise<Map<string, LadingError>> {
  return withWriteLock(dataset, async () => {
    if (paths.length > 0) await ensureAnnex(dataset);
    return annexUnlock(dataset, paths);
  });
}

async function unlockScope(top: Dataset, { dataset, prefix, paths }: Scope, tally: Tally): Promise<void> {
  const tracked = await trackedFiles(dataset, paths);
  const files = await annexedOnDisk(dataset, paths, tracked);
  const staged = new Map(tracked.map(({ path, key }) => [path, key]));
  const moved = files.filter(({ path, key }) => staged.get(path) !== key);
  // git-annex passes over a file that is not staged.
  const refused =
    moved.length > 0
      ? await withWriteLock(dataset, async () =>
          (await ensureAnnex(dataset)) ? stageAnnexed(dataset, moved) : undefined,
        )
      : undefined;
  for (const [path, error] of refused ?? []) tally.fail(joinPath(prefix, path), error);
  const usable = files.filter(({ path }) => !refused?.has(path));
  const isHere = await presenceOf(dataset, usable);
  const locked = usable.filter(({ link }) => link);
  // An unlocked file without its content holds a pointer, which is nothing to edit either.
  const absent = usable.filter(
    ({ key, path, link }) => !isHere(key) && (link || keyOnDisk(join(dataset.root, path))),
  );
  tally.skipped +=
    tracked.filter(({ key }) => !key).length + usable.length - new Set([...locked, ...absent]).size;
  for (const { path } of absent) {
    const full = joinPath(prefix, path);
    const fix = fixBy('Get it', 'content.get', { dataset: top.root, paths: [full] });
    tally.fail(
      full,
      new LadingError('content-absent', 'Its content is not here, so there is nothing to edit.', { fix }),
    );
  }
  const present = locked.filter(({ key }) => isHere(key));
  const { bytes } = amountOf(present);
  if (bytes > ((await freeBytes(dataset.root)) ?? bytes))
    throw new LadingError(
      'disk-full',
      `Unlocking copies ${formatBytes(bytes)}, and the disk has less room than that.`,
    );
  const errors = await unlockFiles(
    dataset,
    present.map(({ path }) => path),
  );
  for (const { path } of present)
    if (!errors.has(path) && entryAt(join(dataset.root, path))?.isSymbolicLink())
      errors.set(
        path,
        new LadingError('tool-failed', 'git-annex left it locked. Save it, and unlock it again.'),
      );
  for (const [path, error] of errors) tally.fail(joinPath(prefix, path), error);
  tally.done += present.length - errors.size;
  const thin = present.filter(({ path }) => (entryAt(join(dataset.root, path))?.nlink ?? 1) > 1);
  if (thin.length > 0)
    tally.note(
      `With annex.thin, an edit to ${someNames(thin.map(({ path }) => joinPath(prefix, path)))} also changes this clone's copy of the saved version. Back that up first if you may need it.`,
    );
}

export async function unlockContent(params: Parsed<'content.unlock'>): Promise<Result<'content.unlock'>> {
  const top = openDataset(params.dataset);
  const tally = new Tally();
  const { scopes, errors, missing } = await resolveScopes(top, params);
  for (const [path, error] of errors) tally.fail(path, error);
  const failed = new Set(errors.map(([path]) => path));
  const named = new Set(params.paths.filter((path) => !failed.has(path)).map(cleanPath));
  for (const path of missing) if (named.has(path)) tally.fail(path, notInstalled(top, path));
  await inParallel(scopes, (scope) => tally.attempt(scope.prefix, () => unlockScope(top, scope, tally)));
  return tally.report();
}
