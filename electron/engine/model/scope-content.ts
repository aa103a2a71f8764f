import { presenceOf } from '../annex/objects';
import type { TrackedFile } from '../annex/tracked-files';
import { type AnnexedFile, isAnnexed } from '../annex/tracked-files';
import { annexedOnDisk } from './annexed-on-disk';
import { trackedFiles } from './inventory';
import type { Scope } from './scopes';

export interface ScopeContent extends Scope {
  present: AnnexedFile[];
  absent: AnnexedFile[];
  /** Files that were named one by one but that git itself holds. */
  namedInGit: number;
}

/** The content of the files that the index has. */
export async function contentOf(scope: Scope): Promise<ScopeContent> {
  const tracked = await trackedFiles(scope.dataset, scope.paths);
  return sortByPresence(scope, tracked, tracked.filter(isAnnexed));
}

/** The content of the files that the work tree has, those that were moved or copied by hand and not saved included. */
export async function contentOnDisk(scope: Scope): Promise<ScopeContent> {
  const tracked = await trackedFiles(scope.dataset, scope.paths);
  return sortByPresence(scope, tracked, await annexedOnDisk(scope.dataset, scope.paths, tracked));
}

async function sortByPresence(
  scope: Scope,
  tracked: readonly TrackedFile[],
  files: AnnexedFile[],
): Promise<ScopeContent> {
  const isHere = await presenceOf(scope.dataset, files);
  const named = new Set(scope.paths);
  return {
    ...scope,
    present: files.filter(({ key }) => isHere(key)),
    absent: files.filter(({ key }) => !isHere(key)),
    namedInGit: tracked.filter(({ key, path }) => key === null && named.has(path)).length,
  };
}

export function keysOf(files: readonly { key: string }[]): string[] {
  return [...new Set(files.map(({ key }) => key))];
}
