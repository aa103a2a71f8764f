import { presenceOf } from '../annex/objects';
import { type AnnexedFile, isAnnexed } from '../annex/tracked-files';
import { trackedFiles } from './inventory';
import type { Scope } from './scopes';

export interface ScopeContent extends Scope {
  present: AnnexedFile[];
  absent: AnnexedFile[];
  /** Files that were named one by one but that git itself holds. */
  namedInGit: number;
}

export async function contentOf(scope: Scope): Promise<ScopeContent> {
  const tracked = await trackedFiles(scope.dataset, scope.paths);
  const files = tracked.filter(isAnnexed);
  const isHere = await presenceOf(scope.dataset, files);
  const named = new Set(scope.paths);
  return {
    ...scope,
    present: files.filter(({ key }) => isHere(key)),
    absent: files.filter(({ key }) => !isHere(key)),
    namedInGit: tracked.filter(({ key, path }) => key === null && named.has(path)).length,
  };
}

export function keysOf(files: AnnexedFile[]): string[] {
  return [...new Set(files.map(({ key }) => key))];
}
