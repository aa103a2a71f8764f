import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { formatBytes, plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import type { Droppable } from '../../annex/drop';
import { objectPath } from '../../annex/objects';
import { type Copy, isReachable, isTrusted } from '../../model/copies/copy';
import { amountOf, type Holding, readHoldings } from '../../model/copies/holdings';
import { openDataset } from '../../model/dataset';
import { installedHierarchy, memberOrFailure, readableMember } from '../../model/hierarchy';
import { readClone } from '../../model/siblings/clone';
import { scanDataset } from '../../model/status/scan';
import type { Member } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { dropFrom } from '../../operations/drop/drop';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';

/** A copy that was found wanting is tried all the same: it may have been mended since, and if not the user must hear of it. */
const isWorthTrying = ({ holder }: Copy): boolean => isReachable(holder) && isTrusted(holder);

/** Returns what went and what stayed. */
async function freeDataset(
  { dataset, prefix }: Member,
  { only, checksum }: Parsed<'storage.free'>,
  tally: Tally,
): Promise<[gone: Holding[], kept: Holding[]]> {
  const holdings = (await readHoldings(await readClone(dataset))).filter(
    ({ paths }) => !only || paths.length === 0,
  );
  const spare = holdings.filter(({ copies }) => copies.some(isWorthTrying));
  const unsaved = new Set(
    spare.length > 0
      ? (await scanDataset(dataset)).flatMap(({ path, unstaged }) => (unstaged ? path : []))
      : [],
  );
  const items = spare.flatMap(({ key, paths }): Droppable[] => {
    const intact = paths.filter((path) => !unsaved.has(path));
    return intact.length > 0 ? intact.map((path) => ({ key, path })) : [{ key }];
  });
  for (const [{ key, path }, reason] of await dropFrom(dataset, items, { checksum }))
    tally.fail(joinPath(prefix, path ?? key), reason);
  const gone = new Set(spare.filter(({ key }) => !objectPath(dataset, key)));
  return [[...gone], holdings.filter((holding) => !gone.has(holding))];
}

export async function freeSpace(params: Parsed<'storage.free'>): Promise<Result<'storage.free'>> {
  const tally = new Tally();
  const isChosen = ({ prefix }: { prefix: string }): boolean => params.paths?.includes(prefix) ?? true;
  const installed = await installedHierarchy(openDataset(params.dataset), undefined, (child) =>
    isChosen(child) ? memberOrFailure(child, tally) : readableMember(child),
  );
  const members = installed.filter(isChosen);
  const found = new Set([...members.map(({ prefix }) => prefix), ...tally.failures.map(({ path }) => path)]);
  for (const path of params.paths ?? [])
    if (!found.has(path))
      tally.fail(path, new LadingError('not-a-subdataset', `"${path}" is not an installed subdataset.`));
  task().phase('Verifying other copies');
  const results = await inParallel(members, (member) =>
    tally.attempt(member.prefix, () =>
      withWriteLock(member.dataset, () => freeDataset(member, params, tally)),
    ),
  );
  const gone = amountOf(results.flatMap((result) => result?.[0] ?? []));
  const kept = amountOf(results.flatMap((result) => result?.[1] ?? []));
  tally.done = gone.files;
  tally.skipped = kept.files;
  tally.note(`Dropped ${plural(gone.files, 'file')} and freed ${formatBytes(gone.bytes)}.`);
  if (kept.files > 0)
    tally.note(
      `Kept ${plural(kept.files, 'file')} (${formatBytes(kept.bytes)}) that could not be safely dropped.`,
    );
  return tally.report();
}
