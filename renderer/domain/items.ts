import type { Rollup } from '@shared/contract/tree';
import { plural } from '@shared/format';
import type { Item } from '../shell/feature';

export function isContainer({ kind }: Item): boolean {
  return kind === 'folder' || kind === 'subdataset';
}

export function sizeOf(item: Item, rollup: Rollup | undefined): number | null {
  if (!isContainer(item)) return item.size ?? null;
  if (!rollup) return null;
  const bytes = rollup.annexed.bytes + rollup.inGit.bytes;
  // The size of subdatasets that are not installed is unknown, not zero.
  return bytes === 0 && rollup.subdatasets.installed < rollup.subdatasets.total ? null : bytes;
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
