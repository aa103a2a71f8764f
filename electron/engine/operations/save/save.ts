import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { requireIdentity } from '../../git/identity';
import { isMerging, unfinishedMerge } from '../../git/merge';
import { GITLINK } from '../../git/objects';
import { readHead, recordableCommit } from '../../git/refs';
import { addTag } from '../../git/tag';
import { unstagePaths } from '../../git/update-index';
import { type Dataset, openDataset } from '../../model/dataset';
import { requireNewName } from '../../model/ref-names';
import { type Chosen, pathInParent, selectChanges } from '../../model/status/select';
import { installedAt, subdatasetsOf } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { commitStaged, propagateAdjusted } from '../commit/commit';
import {
  recordUpwards,
  stageGitlink,
  stageSubdataset,
  topmostAbove,
  unregisterSubdatasets,
} from '../commit/register';
import { stageFiles } from './stage';

type Params = Parsed<'dataset.save'>;
export const DEFAULT_MESSAGE = '[DATALAD] Recorded changes';

/** Stages where subdatasets stand, registering new ones and forgetting deleted ones. Returns the paths to commit. */
async function stageSubdatasets(
  { dataset, prefix, changes }: Chosen,
  below: string[],
  tally: Tally,
): Promise<string[]> {
  const gone = changes
    .filter(
      ({ head, index, state, subdataset }) =>
        (index ?? head)?.mode === GITLINK && (state === 'deleted' || !subdataset),
    )
    .map(({ path }) => path);
  const staged = gone.length > 0 ? [...gone, '.gitmodules'] : [];
  if (gone.length > 0) await unregisterSubdatasets(dataset, gone);
  await unstagePaths(dataset, gone);
  const moved = changes.filter(({ subdataset, state }) => subdataset && state !== 'deleted');
  if (moved.some(({ head }) => !head)) staged.push('.gitmodules');
  const paths = new Set([...moved.map(({ path }) => path), ...below]);
  const known = paths.size > 0 ? await subdatasetsOf(dataset) : undefined;
  for (const path of paths) {
    const child = installedAt(dataset, path);
    await tally.attempt(joinPath(prefix, path), async () => {
      if (child && known?.get(path)?.settings.path) await stageGitlink(dataset, child);
      else if (child) {
        await stageSubdataset(dataset, child);
        staged.push('.gitmodules');
      }
      staged.push(path);
    });
  }
  return staged;
}

/** Saves one dataset, whose subdatasets at `below` have been saved. Returns whether that made a commit. */
async function saveOne(chosen: Chosen, below: string[], params: Params, tally: Tally): Promise<boolean> {
  const { dataset, prefix, changes } = chosen;
  const merging = isMerging(dataset);
  if (changes.some(({ conflict }) => conflict) || (merging && !chosen.paths.has('')))
    throw unfinishedMerge(dataset);
  const links = await stageSubdatasets(chosen, below, tally);
  const files = changes.filter(({ subdataset }) => !subdataset);
  const errors = await stageFiles(dataset, files, params.toGit);
  for (const [path, error] of errors) tally.fail(joinPath(prefix, path), error);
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
    else if (tally.failures.length === 0) tally.note('There was nothing to save.');
    if (params.tag && tally.failures.length > 0) tally.note(`The tag ${params.tag} was not made.`);
    else if (params.tag) await tagSaved(top, params.tag, params.message);
  });
  if (params.superdatasets)
    await tally.attempt('..', async () => recordUpwards(await topmostAbove(top), top, params.message));
  return tally.report();
}
