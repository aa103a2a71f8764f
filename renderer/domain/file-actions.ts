import type { DatasetInfo } from '@shared/contract/dataset';
import { menuGroup } from '@shared/contract/desktop';
import { plural } from '@shared/format';
import { Plus } from 'lucide-react';
import { type FileAction, type Item, ordered } from '../shell/feature';
import type { MenuEntry } from '../ui/menu';

export function actionsFor(items: Item[], dataset: DatasetInfo): FileAction[] {
  return ordered('fileActions').filter((action) => action.applies(items, dataset));
}

/** The many ways to put something into a folder share a submenu. */
const ADDING = menuGroup(400);

export function menuFor(items: Item[], dataset: DatasetInfo): MenuEntry[][] {
  const groups = new Map<number, MenuEntry[]>();
  for (const { order, label, icon, danger, run } of actionsFor(items, dataset)) {
    const group = menuGroup(order);
    groups.set(group, [
      ...(groups.get(group) ?? []),
      { label, icon, danger, run: () => run(items, dataset) },
    ]);
  }
  return [...groups].map(([group, entries]) =>
    group === ADDING && entries.length > 1 ? [{ label: 'Add', icon: Plus, entries }] : entries,
  );
}

export const pathsOf = (items: Item[]): string[] => items.map(({ path }) => path);

/** The `paths` parameter for a selection; no selection is the whole dataset. */
export const scopeOf = (items: Item[]): string[] | undefined =>
  items.length > 0 ? pathsOf(items) : undefined;

export const isFolder = ({ kind, installed }: Item): boolean => kind === 'folder' || installed === true;

/** Whether the selection is a place to put things: one folder, or with none the top of the dataset. */
export const isPlace = (items: Item[]): boolean => items.length <= 1 && items.every(isFolder);

export const nameOf = (items: Item[]): string =>
  items.length === 1 ? (items[0]?.name ?? '') : plural(items.length, 'item');
