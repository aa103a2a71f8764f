import { parentPath } from '@shared/paths';
import { isContainer } from '../../domain/items';
import type { Item } from '../../shell/feature';
import type { Row } from './rows';
import { selectOnly, setExpanded, useFiles } from './store';

interface Modifiers {
  shiftKey: boolean;
  ctrlKey: boolean;
  metaKey: boolean;
}

const PAGE_ROWS = 20;

export const itemsOf = (rows: Row[]): Item[] =>
  rows.flatMap((row) => (row.type === 'item' ? [row.item] : []));

/** Only what is on show counts as selected, so an action never reaches a row that a filter hides. */
export function selectedItems(rows: Row[], selected: ReadonlySet<string>): Item[] {
  return selected.size === 0 ? [] : itemsOf(rows.filter((row) => selected.has(row.path)));
}

export async function copyNames(items: Item[]): Promise<void> {
  if (items.length > 0) await navigator.clipboard.writeText(items.map(({ name }) => name).join('\n'));
}

export function selectRow(rows: Row[], path: string, keys: Modifiers): void {
  const { selected, anchor } = useFiles.getState();
  if (keys.shiftKey && anchor !== null) {
    const paths = itemsOf(rows).map((item) => item.path);
    const ends = [Math.max(0, paths.indexOf(anchor)), paths.indexOf(path)];
    useFiles.setState({
      selected: new Set(paths.slice(Math.min(...ends), Math.max(...ends) + 1)),
      cursor: path,
    });
  } else if (keys.ctrlKey || keys.metaKey) {
    const next = new Set(selected);
    if (!next.delete(path)) next.add(path);
    useFiles.setState({ selected: next, cursor: path, anchor: path });
  } else selectOnly(path);
}

/** Moves about the tree as a file manager does. Returns whether the key meant anything. */
export function moveByKey(rows: Row[], event: Modifiers & { key: string; altKey: boolean }): boolean {
  if (event.altKey) return false;
  const { cursor, expanded } = useFiles.getState();
  const items = itemsOf(rows);
  const at = items.findIndex(({ path }) => path === cursor);
  const item = items[at];
  const steps: Record<string, number> = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: PAGE_ROWS,
    PageUp: -PAGE_ROWS,
    Home: -Infinity,
    End: Infinity,
  };
  const step = steps[event.key];
  const command = event.ctrlKey || event.metaKey;
  if (step !== undefined) {
    const next = items[Math.max(0, Math.min(items.length - 1, at + step))];
    if (next && command) useFiles.setState({ cursor: next.path });
    else if (next) selectRow(rows, next.path, event);
  } else if (event.key === 'a' && command)
    useFiles.setState({ selected: new Set(items.map(({ path }) => path)) });
  else if (event.key === 'Escape') selectOnly(null);
  else if (item && event.key === ' ')
    selectRow(rows, item.path, { shiftKey: false, ctrlKey: true, metaKey: false });
  else if (item && event.key === 'ArrowRight') {
    if (isContainer(item)) setExpanded(item.path, true);
  } else if (item && event.key === 'ArrowLeft') {
    if (expanded.has(item.path)) setExpanded(item.path, false);
    else selectOnly(parentPath(item.path) || item.path);
  } else if (event.key.length === 1 && !command) {
    const next = [...items.slice(at + 1), ...items].find(({ name }) =>
      name.toLowerCase().startsWith(event.key.toLowerCase()),
    );
    if (next) selectOnly(next.path);
  } else return false;
  return true;
}
