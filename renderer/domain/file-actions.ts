import type { DatasetInfo } from '@shared/contract/dataset';
import { menuGroup } from '@shared/contract/desktop';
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
