import { parentPath, withFolders } from '@shared/paths';
import { create } from 'zustand';
import { onDatasetSwitch, showView } from '../../shell/session';
import type { Arrangement } from './rows';

interface Files extends Arrangement {
  selected: ReadonlySet<string>;
  /** The row that has the keyboard, and where a range selection starts. */
  cursor: string | null;
  anchor: string | null;
  /** The first row in sight, unless that is the first of all. */
  top: string | null;
  /** Set until the folders above `cursor` are read, and its row can be shown. */
  seeking: 'revealed' | 'restored' | null;
  /** A path that was remembered and is no longer there. */
  gone: string | null;
}

export const useFiles = create<Files>(() => ({
  expanded: new Set(),
  opening: null,
  selected: new Set(),
  cursor: null,
  anchor: null,
  top: null,
  seeking: null,
  gone: null,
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
  // The keyboard must not be left on a row that is no longer shown.
  const { cursor } = useFiles.getState();
  if (!open && cursor?.startsWith(`${path}/`)) useFiles.setState({ cursor: path, anchor: path });
}

export function selectOnly(path: string | null): void {
  useFiles.setState({
    selected: new Set(path === null ? [] : [path]),
    cursor: path,
    anchor: path,
    gone: null,
  });
}

export const isHidden = (path: string): boolean => /(^|\/)\.(?!\.\/)/.test(path);

/** Gives a row the selection and the keyboard. The filter is lifted, unless the row is known to pass it. */
export function revealFile(path: string, how?: 'as-shown'): void {
  selectOnly(path || null);
  useFiles.setState(({ filter, showHidden, expanded }) => ({
    filter: how ? filter : 'all',
    showHidden: showHidden || isHidden(path),
    expanded: new Set([...expanded, ...withFolders([parentPath(path)])]),
    opening: null,
    top: null,
    seeking: 'revealed',
  }));
  showView('files');
}
