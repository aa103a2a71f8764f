import type { Parsed } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { isWithin, parentPath, relativeTo } from '@shared/paths';
import { readHead, recordableCommit, resolveCommit } from '../../git/refs';
import { diffTrees } from '../../git/trees';
import { type Dataset, openDataset } from '../../model/dataset';
import { resolveScopes, type Scope } from '../../model/scopes';

export type PushOptions = Omit<Parsed<'sibling.push'>, 'refs' | 'missing'> &
  Partial<Pick<Parsed<'sibling.push'>, 'refs' | 'missing'>> & {
    /** Reads each copy in a folder or over SSH that has had no checksum since it last changed. */
    checksum?: boolean;
  };

export interface PushScope extends Scope {
  /** With `since`, the paths that changed. */
  changed?: Set<string>;
  /** The nearest dataset above that is pushed too. */
  parent?: PushScope;
  level: number;
}

async function startingPoint(top: Dataset, since: string, to: string): Promise<string | null> {
  if (since === '^') return resolveCommit(top, `refs/remotes/${to}/${(await readHead(top)).branch}`);
  const commit = await resolveCommit(top, since);
  if (!commit) throw new LadingError('no-such-revision', `There is no revision "${since}" in this dataset.`);
  return commit;
}

/** Each changed path with the id that it had before, which is empty for a new one. `null` if the starting point is not in this clone. */
async function changesSince(dataset: Dataset, since: string): Promise<Map<string, string> | null> {
  const [from, to] = await Promise.all([resolveCommit(dataset, since), recordableCommit(dataset)]);
  if (!from || !to) return null;
  return new Map((await diffTrees(dataset, from, to)).map(({ path, before }) => [path, before?.id ?? '']));
}

/** Follows `since` down the hierarchy: a subdataset starts from the commit that its parent recorded back then. */
async function keepChanged(top: Dataset, scopes: PushScope[], since: string): Promise<PushScope[]> {
  const changes = new Map<PushScope | undefined, Map<string, string> | null>();
  changes.set(undefined, await changesSince(top, since));
  const kept: PushScope[] = [];
  for (const scope of scopes) {
    const above = changes.get(scope.parent);
    if (above === undefined) continue;
    let own = above;
    if (above && scope.prefix !== '') {
      const path = relativeTo(scope.prefix, scope.parent?.prefix ?? '');
      const before = above.get(path);
      if (before === undefined && ![...above.keys()].some((changed) => isWithin(path, changed))) continue;
      own = before ? await changesSince(scope.dataset, before) : null;
    }
    changes.set(scope, own);
    if (own) scope.changed = new Set(own.keys());
    kept.push(scope);
  }
  return kept;
}

/** The installed datasets that a push covers, parents first, and the named paths that cannot be used. */
export async function pushScopes(
  options: PushOptions,
): Promise<{ scopes: PushScope[]; errors: [path: string, error: unknown][]; notInstalled: number }> {
  const top = openDataset(options.dataset);
  const found = await resolveScopes(top, options);
  const byPrefix = new Map<string, PushScope>();
  for (const scope of found.scopes) {
    let above = parentPath(scope.prefix);
    while (above !== '' && !byPrefix.has(above)) above = parentPath(above);
    const parent = byPrefix.get(above);
    byPrefix.set(scope.prefix, { ...scope, parent, level: parent ? parent.level + 1 : 0 });
  }
  const all = [...byPrefix.values()];
  const since = options.since && (await startingPoint(top, options.since, options.to));
  const scopes = since ? await keepChanged(top, all, since) : all;
  return { scopes, errors: found.errors, notInstalled: found.missing.length };
}
