import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { joinPath, withFolders } from '@shared/paths';
import { unsavedAnnexedFiles } from '../../model/annexed-on-disk';
import type { Dataset } from '../../model/dataset';
import { Globs } from '../../model/globs';
import { childrenOf, readableMember, walkHierarchy } from '../../model/hierarchy';
import { inventoryOf } from '../../model/inventory';
import type { Selection } from '../../model/scopes';
import { type Member, subdatasetsOf } from '../../model/subdatasets';
import { task } from '../../runtime/task';
import { entryAt } from '../../system/files';
import { type Installer, installForSelection } from './install';

export interface Matches {
  /** Files, folders and subdatasets, from the top. */
  paths: string[];
  unmatched: string[];
  /** Subdatasets that could hold a match but are not installed. */
  missing: string[];
}

/** The matches in one dataset: what it records, and annexed files that were moved by hand. */
async function matchesIn({ dataset, prefix }: Member, globs: Globs): Promise<string[]> {
  const entries = await Promise.all([inventoryOf(dataset), unsavedAnnexedFiles(dataset, 'skip')]);
  const subdatasets = await subdatasetsOf(dataset);
  const names = withFolders([...entries.flat(), ...subdatasets.values()].map(({ path }) => path));
  return [...names]
    .filter((path) => globs.matches(joinPath(prefix, path)))
    .filter((path) => subdatasets.has(path) || entryAt(join(dataset.root, path)))
    .map((path) => joinPath(prefix, path));
}

/** Matches through the hierarchy, entering only subdatasets that can hold a match. With an installer, it installs those. */
export async function matchGlobs(top: Dataset, typed: string[], installer?: Installer): Promise<Matches> {
  const globs = new Globs(typed);
  const found = globs.matches('') ? [['']] : [];
  const missing: string[] = [];
  await walkHierarchy<Member>([{ dataset: top, prefix: '' }], {
    visit: async (member) => found.push(await matchesIn(member, globs)),
    async children(member) {
      const promising = (await childrenOf(member)).filter(({ prefix }) => globs.canMatchBelow(prefix));
      task().expect({ items: promising.length });
      return promising;
    },
    async enter(child, parent, level) {
      const member = readableMember(child) ?? (await installer?.enter(child, parent, level));
      if (!member) missing.push(child.prefix);
      task().advance({ items: 1 });
      return member;
    },
  });
  return { paths: found.flat().sort(), unmatched: globs.unmatched(), missing };
}

/** Installs what the paths and globs of a selection need, and returns the paths that they stand for. */
export async function installForGlobs(
  top: Dataset,
  installer: Installer,
  selection: Selection & { globs?: string[] },
): Promise<string[]> {
  if (!selection.globs) return installForSelection(installer, selection);
  const { paths, unmatched, missing } = await matchGlobs(top, selection.globs, installer);
  const where = missing.length > 0 ? 'the subdatasets that could be installed' : 'this dataset';
  for (const glob of unmatched)
    installer.tally.fail(glob, new LadingError('no-match', `Nothing in ${where} matches "${glob}".`));
  return installForSelection(installer, { ...selection, paths: [...(selection.paths ?? []), ...paths] });
}
