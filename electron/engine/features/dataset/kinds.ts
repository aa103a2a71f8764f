import type { Parsed, Result } from '@shared/contract';
import type { Amount } from '@shared/contract/common';
import type { TrackedFile } from '../../annex/tracked-files';
import { installedHierarchy, isRefusedByGit, readableMember } from '../../model/hierarchy';
import { mapInventory } from '../../model/inventory';
import { openTreeSource } from '../../model/tree-source';

/** No further subdataset is read after this many files, so that the first view of a vast hierarchy stays cheap. */
const MOST_FILES = 200_000;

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

export async function countKinds(params: Parsed<'dataset.kinds'>): Promise<Result<'dataset.kinds'>> {
  const source = await openTreeSource(params);
  const kinds = new Map<string, Amount>();
  let counted = 0;
  const count = (files: readonly TrackedFile[]): void => {
    counted += files.length;
    for (const { path, size } of files) {
      const kind = kindOf(path);
      const { files: before = 0, bytes = 0 } = kinds.get(kind) ?? {};
      kinds.set(kind, { files: before + 1, bytes: bytes + (size ?? 0) });
    }
  };
  const members = source.commit ? [] : await installedHierarchy(source.dataset, undefined, readableMember);
  if (source.commit) count(await source.files());
  let complete = true;
  for (const member of members) {
    complete = counted < MOST_FILES;
    if (!complete) break;
    await mapInventory(member.dataset, count).catch((error) => {
      if (!isRefusedByGit(member, error)) throw error;
    });
  }
  const all = [...kinds].map(([kind, amount]) => ({ kind, ...amount }));
  return { kinds: all.sort((a, b) => b.bytes - a.bytes || b.files - a.files), complete };
}
