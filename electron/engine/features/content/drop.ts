import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { hasCode, LadingError } from '@shared/errors';
import { formatBytes, listOf, plural } from '@shared/format';
import { covers, joinPath } from '@shared/paths';
import type { AnnexedFile } from '../../annex/tracked-files';
import { totalSize } from '../../annex/transfer';
import { linksAndPointers } from '../../model/annexed-on-disk';
import { openDataset } from '../../model/dataset';
import { inventoryOf } from '../../model/inventory';
import { contentOnDisk, keysOf } from '../../model/scope-content';
import { resolveScopes, type Scope } from '../../model/scopes';
import { scanDataset } from '../../model/status/scan';
import { withWriteLock } from '../../model/write-lock';
import { hiddenEdits } from '../../operations/checkout/hidden-edits';
import { dropFrom } from '../../operations/drop/drop';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { entryAt } from '../../system/files';

interface Dropped {
  bytes: number;
  /** Files in the chosen folders that hold unsaved work. */
  unsaved: string[];
  /** Files that were not chosen, but have the same content as one that was dropped. */
  sharing: string[];
}

async function pathsSharing({ dataset }: Scope, gone: AnnexedFile[]): Promise<string[]> {
  if (gone.length === 0) return [];
  const [keys, paths] = [new Set(keysOf(gone)), new Set(gone.map(({ path }) => path))];
  return (await inventoryOf(dataset)).flatMap(({ key, path }) =>
    key && keys.has(key) && !paths.has(path) && entryAt(join(dataset.root, path)) ? path : [],
  );
}

async function dropScope(scope: Scope, checksum: boolean | undefined, tally: Tally): Promise<Dropped> {
  const { dataset, prefix } = scope;
  const [{ present, absent, namedInGit }, changes, hidden] = await Promise.all([
    contentOnDisk(scope),
    scanDataset(dataset, scope.paths),
    hiddenEdits(dataset),
  ]);
  const named = new Set(scope.paths);
  const unstaged = [
    ...changes.filter((change) => change.unstaged && !change.subdataset),
    ...hidden.flatMap((path) => (covers(named, path) ? { path, state: 'modified' } : [])),
  ];
  const isChanged = new Set(unstaged.map(({ path }) => path));
  // A link or a pointer that was moved by hand holds nothing of its own, so its content can go.
  const moved = new Set(linksAndPointers(dataset, [...isChanged]).map(({ path }) => path));
  const unsaved = unstaged.flatMap(({ path, state }) => (state === 'deleted' || moved.has(path) ? [] : path));
  for (const path of unsaved.filter((one) => named.has(one)))
    tally.fail(
      joinPath(prefix, path),
      new LadingError(
        'unsaved-changes',
        'Not dropped: this file is unsaved. Only what has been saved, and is also elsewhere, can be dropped.',
      ),
    );
  tally.skipped += absent.filter(({ path }) => !isChanged.has(path) || moved.has(path)).length + namedInGit;
  const items = present
    .filter(({ path }) => !isChanged.has(path) || moved.has(path))
    .map((file) => ({ file, key: file.key, path: moved.has(file.path) ? undefined : file.path }));
  const kept = await dropFrom(dataset, items, { checksum });
  for (const [{ file }, reason] of kept) tally.fail(joinPath(prefix, file.path), reason);
  const gone = items.flatMap((item) => (kept.has(item) ? [] : item.file));
  tally.done += gone.length;
  const fromTop = (paths: string[]): string[] => paths.map((path) => joinPath(prefix, path));
  return {
    bytes: totalSize(keysOf(gone)),
    unsaved: fromTop(unsaved.filter((path) => !named.has(path))),
    sharing: fromTop((await pathsSharing(scope, gone)).filter((path) => !isChanged.has(path))),
  };
}

export async function dropContent(params: Parsed<'content.drop'>): Promise<Result<'content.drop'>> {
  const { scopes, errors } = await resolveScopes(openDataset(params.dataset), params);
  const tally = new Tally();
  for (const [path, error] of errors) {
    if (hasCode(error, 'not-installed')) tally.skipped++;
    else tally.fail(path, error);
  }
  task().phase('Verifying other copies');
  const results = await inParallel(scopes, (scope) =>
    tally.attempt(scope.prefix, () =>
      withWriteLock(scope.dataset, () => dropScope(scope, params.checksum, tally)),
    ),
  );
  const dropped = results.flatMap((result) => result ?? []);
  const bytes = dropped.reduce((sum, part) => sum + part.bytes, 0);
  const [unsaved, sharing] = [
    dropped.flatMap((part) => part.unsaved),
    dropped.flatMap((part) => part.sharing),
  ];
  tally.skipped += unsaved.length;
  if (tally.done > 0) tally.note(`Dropped ${plural(tally.done, 'file')} and freed ${formatBytes(bytes)}.`);
  if (unsaved.length > 0)
    tally.note(`Left ${plural(unsaved.length, 'unsaved file')} in place: ${listOf(unsaved)}.`);
  if (sharing.length > 0)
    tally.note(
      `${plural(sharing.length, 'other file has', 'other files have')} the same content, which is no longer here either: ${listOf(sharing)}.`,
    );
  return tally.report();
}
