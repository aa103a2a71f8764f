import { join } from 'node:path';
import { joinPath } from '@shared/paths';
import { entryAt } from '../system/files';
import type { Dataset } from './dataset';
import { childrenOf, readableMember, walkHierarchy } from './hierarchy';
import { locate, noSuchPath, notInstalled } from './locate';
import type { Member } from './subdatasets';

/** The part of one dataset that a call covers; the path '' is all of it. */
export interface Scope extends Member {
  paths: string[];
}

export interface Selection {
  /** Everything, if left out. An empty list is nothing. */
  paths?: string[];
  recursive?: boolean;
  depth?: number;
}

export interface Scopes {
  /** Parents before their children. */
  scopes: Scope[];
  /** Subdatasets that the selection names, or reaches by recursion, but that are not installed. */
  missing: string[];
  /** Named paths that cannot be used, and subdatasets that cannot be read. */
  errors: [path: string, error: unknown][];
}

/** How many levels of subdatasets a selection reaches. */
export function levelsOf({ recursive, depth }: Selection): number {
  return recursive ? (depth ?? Number.POSITIVE_INFINITY) : 0;
}

/** Sorts a selection by the installed datasets that hold it. Naming a subdataset selects its files. */
export async function resolveScopes(top: Dataset, selection: Selection): Promise<Scopes> {
  const byRoot = new Map<string, Member & { paths: Set<string> }>();
  const missing = new Set<string>();
  const errors: Scopes['errors'] = [];
  const include = ({ dataset, prefix }: Member, path: string): void => {
    const scope = byRoot.get(dataset.root) ?? { dataset, prefix, paths: new Set() };
    byRoot.set(dataset.root, scope);
    scope.paths.add(path);
  };
  for (const typed of selection.paths ?? ['']) {
    try {
      const at = await locate(top, typed);
      if (at.missing) {
        missing.add(joinPath(at.prefix, at.missing.path));
        if (at.path !== at.missing.path) throw notInstalled(top, joinPath(at.prefix, at.missing.path));
      } else if (entryAt(join(at.dataset.root, at.path))) include(at, at.path);
      else throw noSuchPath(typed);
    } catch (error) {
      errors.push([typed, error]);
    }
  }
  const listed = (): Scope[] => [...byRoot.values()].map((scope) => ({ ...scope, paths: [...scope.paths] }));
  await walkHierarchy<Scope>(listed(), {
    depth: levelsOf(selection),
    children: (scope) => childrenOf(scope, { under: scope.paths }),
    enter(child) {
      const member = readableMember(child);
      if (member) include(member, '');
      else missing.add(child.prefix);
      if (child.state === 'unreadable') errors.push([child.prefix, child.error]);
      return member && { ...member, paths: [''] };
    },
  });
  return { scopes: listed().sort((a, b) => (a.prefix < b.prefix ? -1 : 1)), missing: [...missing], errors };
}
