import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { formatBytes, plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { objectPath } from '../../annex/objects';
import { openDataset } from '../../model/dataset';
import { locateInstalled, noSuchPath } from '../../model/locate';
import type { Member } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { dropFrom } from '../../operations/drop/drop';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { storedSize } from './store';
import { keysMovedAround, unusedKeys } from './unused';

const ADVICE = 'Push every version to a sibling first, or allow its loss.';

/** Returns the bytes freed. */
async function dropChosen(
  { dataset, prefix }: Member,
  chosen: Set<string>,
  moved: () => Promise<string[]>,
  allowLoss: boolean,
  tally: Tally,
): Promise<number> {
  // The list that the user chose from may be old.
  const unused = await unusedKeys(dataset, moved);
  const items: { key: string; size: number }[] = [];
  for (const key of chosen) {
    if (unused.has(key)) items.push({ key, size: storedSize(dataset, key) });
    else if (objectPath(dataset, key))
      tally.fail(joinPath(prefix, key), new LadingError('in-use', 'Not dropped: a file uses this content.'));
    else tally.skipped++;
  }
  const kept = await dropFrom(dataset, items, { allowLoss, advice: ADVICE });
  for (const [{ key }, reason] of kept) tally.fail(joinPath(prefix, key), reason);
  tally.done += items.length - kept.size;
  return items.reduce((freed, item) => freed + (kept.has(item) ? 0 : item.size), 0);
}

export async function dropUnused(
  params: Parsed<'housekeeping.dropUnused'>,
): Promise<Result<'housekeeping.dropUnused'>> {
  const top = openDataset(params.dataset);
  const chosen = new Map<string, Set<string>>();
  for (const { subdataset, key } of params.content)
    chosen.set(subdataset, (chosen.get(subdataset) ?? new Set<string>()).add(key));
  const tally = new Tally();
  const moved = keysMovedAround(top);
  task().phase(params.allowLoss ? 'Dropping' : 'Verifying other copies');
  const freed = await inParallel(chosen, ([path, keys]) =>
    tally.attempt(path, async () => {
      const at = await locateInstalled(top, path);
      if (at.path !== '') throw noSuchPath(path);
      return withWriteLock(at.dataset, () => dropChosen(at, keys, moved, params.allowLoss ?? false, tally));
    }),
  );
  const bytes = freed.reduce((sum: number, part) => sum + (part ?? 0), 0);
  if (tally.done > 0)
    tally.note(`Dropped ${plural(tally.done, 'unused version')} and freed ${formatBytes(bytes)}.`);
  return tally.report();
}
