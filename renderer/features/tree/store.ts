import { parentPath } from '@shared/paths';
import { create } from 'zustand';
import { onDatasetSwitch, showView } from '../../shell/session';
import type { Arrangement } from './rows';

interface Files extends Arrangement {
  selected: ReadonlySet<string>;
  /** The row that has the keyboard, and where a range selection starts. */
  cursor: string | null;
  anchor: string | null;
}

export const useFiles = create<Files>(() => ({
  expanded: new Set(),
  opening: null,
  selected: new Set(),
  cursor: null,
  anchor: null,
  filter: 'all',
  showHidden: false,
  sort: { column: 'name', descending: false },
}));

onDatasetSwitch(() => useFiles.setState(({ showHidden }) => ({ ...useFiles.getInitialState(), showHidden })));

/** The root, and the expanded folders that no collapsed one hides. */
export function openFolders(expanded = useFiles.getState().expanded): string[] {
  const isShown = (path: string): boolean => path === '' || (expanded.has(path) && isShown(parentPath(path)));
  return ['', ...[...expanded].filter(isShown)];
}

export function setExpanded(path: string, open: boolean): void {
  const expanded = new Set(useFiles.getState().expanded);
  if (open) expanded.add(path);
  else expanded.delete(path);
  useFiles.setState({ expanded, opening: open ? path : null });
}

export function selectOnly(path: string | null): void {
  useFiles.setState({ selected: new Set(path === null ? [] : [path]), cursor: path, anchor: path });
}

export function revealFile(path: string): void {
  const hidden = /(^|\/)\./.test(path);
  useFiles.setState(({ showHidden }) => ({ filter: 'all', showHidden: showHidden || hidden }));
  for (let folder = parentPath(path); folder !== ''; folder = parentPath(folder)) setExpanded(folder, true);
  selectOnly(path || null);
  showView('files');
}
