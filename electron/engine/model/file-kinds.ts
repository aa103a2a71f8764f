import type { Amount } from '@shared/contract/common';
import type { TrackedFile } from '../annex/tracked-files';

/** Files and bytes by kind of file. */
export type Kinds = Map<string, Amount>;

/** The extension, both of a compressed file, and before them the suffix of a BIDS or DANDI name. */
export function kindOf(path: string): string {
  const name = path.slice(path.lastIndexOf('/') + 1);
  const ending =
    /(?<=.)(?:\.[a-z][a-z\d]{0,7}(?=\.(?:gz|bz2|xz|zst)$))?\.(?=\d*[a-z])[a-z\d]{1,10}$/i.exec(name)?.[0] ??
    '';
  const suffix =
    name.startsWith('sub-') && /_[a-z\d+]+$/i.exec(name.slice(0, name.length - ending.length))?.[0];
  return (suffix || '') + ending.toLowerCase();
}

export function addKind(kinds: Kinds, kind: string, files: number, bytes: number): void {
  const sum = kinds.get(kind);
  if (!sum) kinds.set(kind, { files, bytes });
  else {
    sum.files += files;
    sum.bytes += bytes;
  }
}

export function addKindsOf(kinds: Kinds, files: readonly TrackedFile[]): void {
  for (const { path, size } of files) addKind(kinds, kindOf(path), 1, size ?? 0);
}
