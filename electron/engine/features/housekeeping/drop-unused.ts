import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { formatBytes, plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { annexJson, ensureAnnex, recordText } from '../../annex/annex';
import { objectPath } from '../../annex/objects';
import { openDataset } from '../../model/dataset';
import { locateInstalled, noSuchPath } from '../../model/locate';
import { distrust } from '../../model/siblings/distrust';
import { otherHolders } from '../../model/siblings/locations';
import type { AnnexRepository } from '../../model/siblings/siblings';
import type { Member } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { namesOf } from '../../operations/get/get-failure';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { explainFailure } from '../../system/tool-errors';
import { storedSize } from './store';
import { unusedKeys } from './unused';

function explainRefusal(detail: string, holders: AnnexRepository[]): LadingError {
  if (!/unsafe|lock down|existence of/i.test(detail))
    return explainFailure(detail || 'git-annex left the content in place');
  const why =
    holders.length === 0
      ? 'this is the only known copy'
      : `too few copies could be verified in ${namesOf(holders)}`;
  return new LadingError(
    'unsafe-drop',
    `Not dropped: ${why}. Push every version to a sibling first, or allow its loss.`,
    { detail },
  );
}

/** Returns the bytes freed. */
async function dropFrom(
  { dataset, prefix }: Member,
  chosen: Set<string>,
  allowLoss: boolean,
  tally: Tally,
): Promise<number> {
  // The list that the user chose from may be old.
  const unused = await unusedKeys(dataset);
  const sizes = new Map<string, number>();
  for (const key of chosen) {
    if (unused.has(key)) sizes.set(key, storedSize(dataset, key));
    else if (objectPath(dataset, key))
      tally.fail(joinPath(prefix, key), new LadingError('in-use', 'Not dropped: a file uses this content.'));
    else tally.skipped++;
  }
  if (sizes.size === 0) return 0;
  await ensureAnnex(dataset);
  const holders = await otherHolders(dataset, sizes.keys());
  task().expect({ items: sizes.size });
  const { records } = await annexJson(
    dataset,
    ['drop', ...(allowLoss ? ['--force'] : distrust([...holders.values()].flat())), '--batch-keys', '-z'],
    {
      input: [...sizes.keys()].join('\0'),
      onRecord: () => task().advance({ items: 1 }),
    },
  );
  const said = new Map(records.map((record) => [record.key, recordText(record)]));
  let freed = 0;
  for (const [key, size] of sizes) {
    if (objectPath(dataset, key))
      tally.fail(joinPath(prefix, key), explainRefusal(said.get(key) ?? '', holders.get(key) ?? []));
    else {
      tally.done++;
      freed += size;
    }
  }
  return freed;
}

export async function dropUnused(
  params: Parsed<'housekeeping.dropUnused'>,
): Promise<Result<'housekeeping.dropUnused'>> {
  const top = openDataset(params.dataset);
  const chosen = new Map<string, Set<string>>();
  for (const { subdataset, key } of params.content)
    chosen.set(subdataset, (chosen.get(subdataset) ?? new Set<string>()).add(key));
  const tally = new Tally();
  task().phase(params.allowLoss ? 'Dropping' : 'Verifying other copies');
  const freed = await inParallel(chosen, ([path, keys]) =>
    tally.attempt(path, async () => {
      const at = await locateInstalled(top, path);
      if (at.path !== '') throw noSuchPath(path);
      return withWriteLock(at.dataset, () => dropFrom(at, keys, params.allowLoss ?? false, tally));
    }),
  );
  const bytes = freed.reduce((sum: number, part) => sum + (part ?? 0), 0);
  if (tally.done > 0)
    tally.note(`Dropped ${plural(tally.done, 'unused version')} and freed ${formatBytes(bytes)}.`);
  return tally.report();
}
