import type { Parsed, Result } from '@shared/contract';
import { hasCode } from '@shared/errors';
import { formatBytes, plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { totalSize } from '../../annex/transfer';
import { openDataset } from '../../model/dataset';
import { contentOf, keysOf } from '../../model/scope-content';
import { resolveScopes, type Scope } from '../../model/scopes';
import { withWriteLock } from '../../model/write-lock';
import { dropFrom } from '../../operations/drop/drop';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';

/** Returns the bytes freed. */
async function dropScope(scope: Scope, tally: Tally): Promise<number> {
  const { dataset, prefix } = scope;
  const { present, absent, namedInGit } = await contentOf(scope);
  tally.skipped += absent.length + namedInGit;
  const kept = await dropFrom(dataset, present);
  for (const [{ path }, reason] of kept) tally.fail(joinPath(prefix, path), reason);
  tally.done += present.length - kept.size;
  return totalSize(keysOf(present.filter((file) => !kept.has(file))));
}

export async function dropContent(params: Parsed<'content.drop'>): Promise<Result<'content.drop'>> {
  const { scopes, errors } = await resolveScopes(openDataset(params.dataset), params);
  const tally = new Tally();
  for (const [path, error] of errors) {
    if (hasCode(error, 'not-installed')) tally.skipped++;
    else tally.fail(path, error);
  }
  task().phase('Verifying other copies');
  const freed = await inParallel(scopes, (scope) =>
    tally.attempt(scope.prefix, () => withWriteLock(scope.dataset, () => dropScope(scope, tally))),
  );
  const bytes = freed.reduce((sum: number, part) => sum + (part ?? 0), 0);
  if (tally.done > 0) tally.note(`Dropped ${plural(tally.done, 'file')} and freed ${formatBytes(bytes)}.`);
  return tally.report();
}
