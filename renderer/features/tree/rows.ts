import type { Rollup } from '@shared/contract/tree';
import type { Problem } from '@shared/errors';
import { parentPath } from '@shared/paths';
import { isContainer, sizeOf } from '../../domain/items';
import type { Query } from '../../engine/use-query';
import type { Item } from '../../shell/feature';

export type Filter = 'all' | 'here' | 'absent';
export type Column = 'name' | 'content' | 'size' | 'copies';

/** What the user has chosen to see. */
export interface Arrangement {
  expanded: ReadonlySet<string>;
  /** A folder that was opened just now. Most listings arrive so soon that "Loading…" would only flicker. */
  opening: string | null;
  filter: Filter;
  showHidden: boolean;
  sort: { column: Column; descending: boolean };
}

export interface Tree extends Arrangement {
  /** By folder; '' is the root. */
  listings: ReadonlyMap<string, Query<{ items: Item[] }> | undefined>;
  /** By path, for folders and subdatasets. */
  rollups: ReadonlyMap<string, Rollup>;
  /** The folders whose children's totals are known. */
  counted: ReadonlySet<string>;
  copies?: ReadonlyMap<string, number | null>;
}

/** An item, or the one line that stands in for an open folder's children. */
export type Row =
  | { type: 'item'; path: string; depth: number; item: Item; rollup?: Rollup; among: string[] }
  | { type: 'loading' | 'empty' | 'not-installed'; path: string; depth: number }
  | { type: 'failed'; path: string; depth: number; problem: Problem };

export const annexedPaths = (items: Item[]): string[] =>
  items.flatMap(({ key, path }) => (key ? [path] : []));

function passes(item: Item, { filter, rollups, counted }: Tree): boolean {
  if (filter === 'all') return true;
  if (!isContainer(item)) return (item.content === 'absent') === (filter === 'absent');
  if (item.installed === false) return filter === 'absent';
  // A folder that has not been counted may hold anything.
  if (!counted.has(parentPath(item.path))) return true;
  const rollup = rollups.get(item.path);
  if (!rollup) return filter === 'here';
  const { annexed, here, inGit, subdatasets } = rollup;
  return filter === 'here'
    ? here.files + inGit.files > 0
    : here.files < annexed.files || subdatasets.installed < subdatasets.total;
}

const CONTENT_RANKS = { absent: 0, here: 1, git: 2, untracked: 3 };

function rankOf(item: Item, tree: Tree): number {
  const rollup = tree.rollups.get(item.path);
  if (tree.sort.column === 'size') return sizeOf(item, rollup) ?? -1;
  if (tree.sort.column === 'copies') return tree.copies?.get(item.path) ?? -1;
  if (item.content) return CONTENT_RANKS[item.content];
  return item.installed === false || !rollup ? -1 : (rollup.here.bytes + 1) / (rollup.annexed.bytes + 1);
}

/** Folders first. The engine has already put the names in order. */
function arrange(items: Item[], tree: Tree): Item[] {
  const shown = items.filter((item) => (tree.showHidden || !item.name.startsWith('.')) && passes(item, tree));
  if (tree.sort.column !== 'name') shown.sort((a, b) => rankOf(a, tree) - rankOf(b, tree));
  if (tree.sort.descending) shown.reverse();
  return shown.filter(isContainer).concat(shown.filter((item) => !isContainer(item)));
}

/** The tree as the flat list that is drawn. */
export function rowsOf(tree: Tree): Row[] {
  const rows: Row[] = [];
  const addFolder = (path: string, depth: number): void => {
    const listing = tree.listings.get(path);
    // A subdataset's own listing is read again later than its parent's, which says that it is installed now.
    if (
      !listing ||
      listing.state === 'loading' ||
      (listing.state === 'failed' && listing.problem.code === 'not-installed')
    ) {
      if (path !== tree.opening) rows.push({ type: 'loading', path, depth });
    } else if (listing.state === 'failed')
      rows.push({ type: 'failed', path, depth, problem: listing.problem });
    else {
      const items = arrange(listing.data.items, tree);
      if (items.length === 0) rows.push({ type: 'empty', path, depth });
      const among = items.map(({ name }) => name);
      for (const item of items) {
        rows.push({ type: 'item', path: item.path, depth, item, rollup: tree.rollups.get(item.path), among });
        if (!isContainer(item) || !tree.expanded.has(item.path)) continue;
        if (item.installed === false) rows.push({ type: 'not-installed', path: item.path, depth: depth + 1 });
        else addFolder(item.path, depth + 1);
      }
    }
  };
  addFolder('', 0);
  return rows;
}
