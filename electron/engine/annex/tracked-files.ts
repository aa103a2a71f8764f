import { checkedOutBlobs } from '../git/checked-out';
import { eachObject, type GitEntry, missingObject, objectSizes, SYMLINK } from '../git/objects';
import type { Repository } from '../git/repository';
import { decodeKeepingBytes, native } from '../system/raw-bytes';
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

function readPointer(file: TrackedFile, blob: Buffer): void {
  const key = keyOfPointer(decodeKeepingBytes(blob));
  if (!key) return;
  // A copy, since a part of a string keeps all of it in memory.
  file.key = decodeKeepingBytes(Buffer.from(native(key)));
  file.size = keySize(key);
}

/**
 * Tells annexed files from others by their blobs. Entries of trees and subdatasets must be left out.
 * A blob that this clone lacks throws, unless `onMissing` takes its entry; that file then has no key and no size.
 */
export async function describeFiles(
  repository: Repository,
  entries: GitEntry[],
  onMissing = ({ id, path }: GitEntry): void => {
    throw missingObject(repository, id, path);
  },
): Promise<TrackedFile[]> {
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
    if (Number.isNaN(size)) onMissing({ id, path, mode });
    const file: TrackedFile = { path, key: null, size: Number.isNaN(size) ? null : size, link };
    const mayPoint = link || (size > 0 && size <= POINTER_LIMIT);
    if (mayPoint && blob) readPointer(file, blob);
    else if (mayPoint) {
      candidates.push(file);
      ids.push(id);
    }
    return file;
  });
  await eachObject(repository, ids, (blob, index) => {
    const file = candidates[index] as TrackedFile;
    if (blob) return readPointer(file, blob);
    file.size = null;
    onMissing({ id: ids[index] ?? '', path: file.path, mode: file.link ? SYMLINK : '100644' });
  });
  return files;
}

/** As `describeFiles`, for listings. A partial clone may lack a plain file's blob, which then has no size; a link's must be there. */
export function describeListed(repository: Repository, entries: GitEntry[]): Promise<TrackedFile[]> {
  return describeFiles(repository, entries, ({ id, path, mode }) => {
    if (mode === SYMLINK) throw missingObject(repository, id, path);
  });
}
