import type { DatasetInfo } from '@shared/contract/datasets';
import { type FileAction, type Item, ordered } from '../app/feature';
import type { MenuEntry } from '../ui/menu';

export function actionsFor(items: Item[], dataset: DatasetInfo): FileAction[] {
  return ordered('fileActions').filter((action) => action.applies(items, dataset));
}

export function menuFor(items: Item[], dataset: DatasetInfo): MenuEntry[][] {
  const groups = new Map<number, MenuEntry[]>();
  for (const { order, label, icon, danger, run } of actionsFor(items, dataset)) {
    const group = Math.floor(order / 100);
    groups.set(group, [
      ...(groups.get(group) ?? []),
      { label, icon, danger, run: () => run(items, dataset) },
    ]);
  }
  return [...groups.values()];
}

/** The `paths` parameter for a selection; no selection is the whole dataset. */
export function pathsOf(items: Item[]): string[] | undefined {
  return items.length > 0 ? items.map(({ path }) => path) : undefined;
}
