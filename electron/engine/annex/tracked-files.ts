import { checkedOutBlobs } from '../git/checked-out';
import { eachObject, type GitEntry, objectSizes, SYMLINK } from '../git/objects';
import type { Repository } from '../git/repository';
import { keyOfPointer, keySize, POINTER_LIMIT } from './keys';

export interface TrackedFile {
  path: string;
  /** `null` for a file or a plain symlink that git itself holds. */
  key: string | null;
  /** `null` where the key does not say. */
  size: number | null;
  /** git holds it as a symlink; for an annexed file, that means locked. */
  link: boolean;
}

export type AnnexedFile = TrackedFile & { key: string };

export function isAnnexed(file: TrackedFile): file is AnnexedFile {
  return file.key !== null;
}

function readPointer(file: TrackedFile, blob: Buffer | null): void {
  const key = blob && keyOfPointer(blob.toString());
  if (!key) return;
  // A copy, since a part of a string keeps all of it in memory.
  file.key = Buffer.from(key).toString();
  file.size = keySize(key);
}

/** Tells annexed files from others by their blobs. Entries of trees and subdatasets must be left out. */
export async function describeFiles(repository: Repository, entries: GitEntry[]): Promise<TrackedFile[]> {
  const atHand = checkedOutBlobs(repository, entries);
  const sizes = await objectSizes(
    repository,
    entries.filter(({ mode, id }) => mode !== SYMLINK && !atHand.has(id)).map(({ id }) => id),
  );
  const candidates: TrackedFile[] = [];
  const ids: string[] = [];
  let next = 0;
  const files = entries.map(({ path, mode, id }) => {
    const link = mode === SYMLINK;
    const blob = atHand.get(id);
    const size = link ? 0 : (blob?.length ?? sizes[next++] ?? 0);
    const file: TrackedFile = { path, key: null, size: Number.isNaN(size) ? null : size, link };
    const mayPoint = link || (size > 0 && size <= POINTER_LIMIT);
    if (mayPoint && blob) readPointer(file, blob);
    else if (mayPoint) {
      candidates.push(file);
      ids.push(id);
    }
    return file;
  });
  await eachObject(repository, ids, (blob, index) => readPointer(candidates[index] as TrackedFile, blob));
  return files;
}
