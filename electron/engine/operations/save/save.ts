import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { requireIdentity } from '../../git/identity';
import { isMerging } from '../../git/merge';
import { readHead, recordableCommit } from '../../git/refs';
import { addTag } from '../../git/tag';
import { requireFinished, unfinishedError } from '../../git/unfinished';
import { type Dataset, openDataset } from '../../model/dataset';
import { requireNewName } from '../../model/ref-names';
import { someNames } from '../../model/status/clean';
import type { Change } from '../../model/status/scan';
import { type Chosen, pathInParent, selectChanges } from '../../model/status/select';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { commitStaged, propagateAdjusted } from '../commit/commit';
import { recordUpwards, topmostAbove } from '../commit/register';
import { separateCopies } from '../hierarchy/separate-copies';
import { reportLeftOut } from './left-out';
import { unfitForWindows, windowsNames } from './refusals';
import { stageFiles } from './stage';
import { stageSubdatasets, withoutStrayFiles } from './stage-subdatasets';

type Params = Parsed<'dataset.save'>;
export const DEFAULT_MESSAGE = '[DATALAD] Recorded changes';

/** The changes that DataLad's setting about names for Windows lets through. */
async function withoutWindowsNames({ dataset, prefix, changes }: Chosen, tally: Tally): Promise<Change[]> {
  const { paths, rule } = await windowsNames(dataset, changes);
  const shown = paths.map((path) => joinPath(prefix, path));
  if (rule === 'warning')
    tally.note(
      `Windows does not allow these names, so it cannot check out this dataset: ${someNames(shown)}.`,
    );
  if (rule !== 'error') return changes;
  for (const path of shown) tally.fail(path, unfitForWindows());
  const refused = new Set(paths);
  return changes.filter(({ path }) => !refused.has(path));
}

/** Saves one dataset, whose subdatasets at `below` have been saved. Returns whether that made a commit. */
async function saveOne(chosen: Chosen, below: string[], params: Params, tally: Tally): Promise<boolean> {
  const { dataset, prefix } = chosen;
  const changes = await withoutWindowsNames(
    { ...chosen, changes: await withoutStrayFiles(chosen, tally) },
    tally,
  );
  const merging = isMerging(dataset);
  requireFinished(dataset, chosen.paths.has('') ? 'merge' : undefined);
  if (changes.some(({ conflict }) => conflict))
    throw unfinishedError(dataset, merging ? 'merge' : 'conflicts');
  const links = await stageSubdatasets({ ...chosen, changes }, below, tally);
  const files = changes.filter(({ subdataset }) => !subdataset);
  const errors = await stageFiles(dataset, files, params.toGit);
  for (const [path, error] of errors) tally.fail(joinPath(prefix, path), error);
  // A merge is committed whole, with whatever is staged for a refused file.
  if (merging && errors.size + chosen.changes.length - changes.length > 0) return false;
  const staged = new Set([...links, ...files.map(({ path }) => path).filter((path) => !errors.has(path))]);
  const committed = await commitStaged(dataset, params.message, merging ? undefined : [...staged], true);
  const counted = changes.filter(({ path }) => staged.has(path)).length;
  if (committed) tally.done += counted;
  else tally.skipped += counted;
  return committed;
}

async function saveHierarchy(top: Dataset, params: Params, tally: Tally): Promise<void> {
  task().phase('Looking for changes');
  const all = await selectChanges(top, params, tally);
  if (params.tag || all.some(({ changes }) => changes.length > 0)) await requireIdentity(top);
  task().phase('Saving');
  const below = new Map<Chosen, string[]>(all.map((chosen) => [chosen, []]));
  for (let depth = Math.max(...all.map((chosen) => chosen.depth)); depth >= 0; depth--) {
    const level = all.filter((chosen) => chosen.depth === depth);
    await inParallel(level, (chosen) =>
      tally.attempt(chosen.prefix, async () => {
        const { dataset, parent, changes } = chosen;
        const saved = below.get(chosen) ?? [];
        const hasWork = changes.length + saved.length > 0 || isMerging(dataset);
        const committed =
          hasWork && (await withWriteLock(dataset, () => saveOne(chosen, saved, params, tally)));
        // A save that was cut short may have left a commit on the adjusted branch, or unrecorded above.
        const adjusted = !committed && (await readHead(dataset)).adjusted !== null;
        if (adjusted) await withWriteLock(dataset, () => propagateAdjusted(dataset));
        if (parent && (committed || adjusted || !parent.paths.has('')))
          below.get(parent)?.push(pathInParent(chosen));
      }),
    );
  }
  const added = all.flatMap(({ prefix, changes }) =>
    changes.flatMap(({ path, subdataset, head }) => (subdataset && !head ? [joinPath(prefix, path)] : [])),
  );
  await separateCopies(top, added, tally);
  await reportLeftOut(all, tally);
}

async function tagSaved(top: Dataset, tag: string, message: string): Promise<void> {
  const commit = await recordableCommit(top);
  if (!commit) throw new LadingError('no-commit', 'There is no saved state to tag yet.');
  await addTag(top, tag, commit, message);
}

export async function saveDataset(given: Params): Promise<Result<'dataset.save'>> {
  const params = { ...given, message: given.message.trim() === '' ? DEFAULT_MESSAGE : given.message };
  const top = openDataset(params.dataset);
  const tally = new Tally();
  await withWriteLock(top, async () => {
    if (params.tag) await requireNewName(top, 'tag', params.tag);
    await saveHierarchy(top, params, tally);
    if (tally.done > 0) tally.note(`Saved ${plural(tally.done, 'change')}.`);
    else if (tally.failures.length === 0)
      tally.note(tally.report().notes ? 'There was nothing else to save.' : 'There was nothing to save.');
    if (params.tag && tally.failures.length > 0) tally.note(`The tag ${params.tag} was not made.`);
    else if (params.tag) await tagSaved(top, params.tag, params.message);
  });
  if (params.superdatasets)
    await tally.attempt('..', async () => recordUpwards(await topmostAbove(top), top, params.message));
  return tally.report();
}
