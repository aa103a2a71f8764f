import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { hasCode, LadingError } from '@shared/errors';
import { formatBytes, plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { annexOnFiles, ensureAnnex, recordText } from '../../annex/annex';
import { presenceOf } from '../../annex/objects';
import { totalSize } from '../../annex/transfer';
import { openDataset } from '../../model/dataset';
import { contentOf, keysOf } from '../../model/scope-content';
import { resolveScopes, type Scope } from '../../model/scopes';
import { distrust } from '../../model/siblings/distrust';
import { counts, otherHolders } from '../../model/siblings/locations';
import type { AnnexRepository } from '../../model/siblings/siblings';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { entryAt } from '../../system/files';
import { explainFailure } from '../../system/tool-errors';
import { namesOf } from '../get/get-failure';

function explainRefusal(said: string, holders: AnnexRepository[]): LadingError {
  const refuse = (why: string): LadingError =>
    new LadingError('unsafe-drop', `Not dropped: ${why}`, { detail: said });
  if (/required content/i.test(said)) return refuse('this clone is set to require it.');
  const [, verified, needed] = /existence of (\d+) out of (\d+)/.exec(said) ?? [];
  if (!needed && !/unsafe|lock down/i.test(said))
    return explainFailure(said || 'git-annex left the content in place');
  if (holders.length === 0) return refuse('this is the only known copy. Push it to a sibling first.');
  if (!holders.some(counts))
    return refuse(`the only other copy is in ${namesOf(holders)}, which is not trusted.`);
  if (Number(verified) > 0)
    return refuse(`${needed} other copies are required, and only ${verified} could be verified.`);
  return refuse(`a copy is recorded in ${namesOf(holders)}, but it could not be verified just now.`);
}

/** Returns the bytes freed. */
async function dropScope(scope: Scope, tally: Tally): Promise<number> {
  const { dataset, prefix } = scope;
  const { present, absent, namedInGit } = await contentOf(scope);
  tally.skipped += absent.length + namedInGit;
  if (present.length === 0) return 0;
  if (entryAt(join(dataset.commonDir, 'annex'))?.isSymbolicLink()) {
    throw new LadingError(
      'shared-annex',
      "Not dropped: this clone shares its source's content, and a drop would remove it there too.",
    );
  }
  await ensureAnnex(dataset);
  const holders = await otherHolders(dataset, keysOf(present));
  task().expect({ items: present.length });
  // By file and not by key, so that a file's own annex.numcopies attribute counts.
  const records = await annexOnFiles(
    dataset,
    ['drop', ...distrust([...holders.values()].flat())],
    present.map(({ path }) => path),
    {
      onRecord: () => task().advance({ items: 1 }),
    },
  );
  const said = new Map(records.map((record) => [record.file, recordText(record)]));
  const isHere = await presenceOf(dataset, present);
  for (const { path, key } of present) {
    if (isHere(key))
      tally.fail(joinPath(prefix, path), explainRefusal(said.get(path) ?? '', holders.get(key) ?? []));
    else tally.done++;
  }
  return totalSize(keysOf(present).filter((key) => !isHere(key)));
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
