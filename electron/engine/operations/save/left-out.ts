import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { covers, joinPath, withFolders } from '@shared/paths';
import { ignoredFiles } from '../../git/ls-files';
import { childrenOf } from '../../model/hierarchy';
import { trackedFiles } from '../../model/inventory';
import { someNames } from '../../model/status/clean';
import { type Chosen, overlookedIn } from '../../model/status/select';
import { unsavedStates } from '../../model/status/status';
import { gitlinksOf } from '../../model/subdatasets';
import type { Tally } from '../../runtime/tally';
import { entryAt } from '../../system/files';
import { looksEmpty } from '../../system/litter';

// What a save covers and still does not commit, though git lists no change for it.

async function reportNamed({ dataset, prefix, paths, changes }: Chosen, tally: Tally): Promise<void> {
  const changed = withFolders(changes.map(({ path }) => path));
  const unchanged = [...paths].filter((named) => named !== '' && !changed.has(named));
  if (unchanged.length === 0) return;
  const ignored = await ignoredFiles(dataset, unchanged);
  const message = 'Not saved: a rule in .gitignore, or in your git settings, has git ignore it.';
  for (const path of ignored.filter((one) => paths.has(one)))
    tally.fail(joinPath(prefix, path), new LadingError('ignored', message));
  const inFolders = ignored.filter((path) => !paths.has(path)).map((path) => joinPath(prefix, path));
  if (inFolders.length > 0) tally.note(`Not saved, since git ignores them: ${someNames(inFolders)}.`);
  const tracked = [...(await trackedFiles(dataset, unchanged)), ...(await gitlinksOf(dataset))];
  const known = withFolders([...ignored, ...tracked.map(({ path }) => path)]);
  const empty = unchanged.filter((named) => !known.has(named) && entryAt(join(dataset.root, named)));
  if (empty.length > 0)
    tally.note(
      `Not saved, since git keeps no empty folder or special file: ${someNames(empty.map((path) => joinPath(prefix, path)))}.`,
    );
}

async function noteOverlooked(chosen: Chosen, tally: Tally): Promise<void> {
  const names = (await overlookedIn(chosen)).map((path) => joinPath(chosen.prefix, path));
  if (names.length > 0)
    tally.note(
      `Not looked at, since git has them marked assume-unchanged or skip-worktree: ${someNames(names)}.`,
    );
}

/** Notes the subdatasets that hold something unsaved. Installed ones are looked into only if the save found nothing else. */
async function noteSubdatasets(chosen: Chosen, entered: Set<string>, tally: Tally): Promise<void> {
  const [strays, unsaved]: [string[], string[]] = [[], []];
  for (const child of await childrenOf(chosen, { under: chosen.paths })) {
    if (child.state === 'not-installed' && !(await looksEmpty(join(chosen.dataset.root, child.path))))
      strays.push(child.prefix);
    if (child.state !== 'installed' || tally.done > 0 || entered.has(child.prefix)) continue;
    const states = await tally.attempt(child.prefix, () => unsavedStates(child.dataset));
    if (states?.length) unsaved.push(child.prefix);
  }
  if (strays.length > 0)
    tally.note(
      `Not saved: the files in the folder of a subdataset that is not installed, ${someNames(strays)}.`,
    );
  if (unsaved.length > 0)
    tally.note(`Not saved, since subdatasets were not included: the changes in ${someNames(unsaved)}.`);
}

export async function reportLeftOut(all: Chosen[], tally: Tally): Promise<void> {
  const entered = new Set(all.filter(({ paths }) => covers(paths, '')).map(({ prefix }) => prefix));
  const failed = new Set(tally.failures.map(({ path }) => path));
  for (const chosen of all.filter(({ prefix }) => !failed.has(prefix || '.'))) {
    await tally.attempt(chosen.prefix, async () => {
      await reportNamed(chosen, tally);
      await noteOverlooked(chosen, tally);
      await noteSubdatasets(chosen, entered, tally);
    });
  }
}
