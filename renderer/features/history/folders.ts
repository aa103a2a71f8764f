import type { Difference } from '@shared/contract/history';
import { naturalOrder } from '@shared/order';
import { parentPath } from '@shared/paths';

/** What changed at or below a folder. */
export interface FolderChanges extends Record<Difference['state'], number> {
  path: string;
  depth: number;
  /** By how much its files grew, as far as their sizes are known. */
  bytes: number;
  folders: FolderChanges[];
}

/** The top folder, with all those below it in which something changed. A renamed file counts where it is now. */
export function summarise(changes: Difference[]): FolderChanges {
  const all = new Map<string, FolderChanges>();
  const folderAt = (path: string): FolderChanges => {
    const known = all.get(path);
    if (known) return known;
    const parent = path === '' ? null : folderAt(parentPath(path));
    const depth = parent ? parent.depth + 1 : 0;
    const folder = { path, depth, added: 0, modified: 0, deleted: 0, renamed: 0, bytes: 0, folders: [] };
    parent?.folders.push(folder);
    all.set(path, folder);
    return folder;
  };
  for (const { path, state, sizes: [before, after] = [] } of changes) {
    const growth = typeof before === 'number' && typeof after === 'number' ? after - before : 0;
    for (let at = path; at !== ''; ) {
      at = parentPath(at);
      const folder = folderAt(at);
      folder[state]++;
      folder.bytes += growth;
    }
  }
  for (const { folders } of all.values()) folders.sort((a, b) => naturalOrder(a.path, b.path));
  return folderAt('');
}

export function foldersOnShow(folder: FolderChanges, expanded: ReadonlySet<string>): FolderChanges[] {
  return [
    folder,
    ...(expanded.has(folder.path) ? folder.folders.flatMap((child) => foldersOnShow(child, expanded)) : []),
  ];
}
