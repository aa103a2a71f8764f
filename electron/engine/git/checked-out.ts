import { lstatSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { cleanPath, parentPath } from '@shared/paths';
import { blobId } from './hash-object';
import type { GitEntry } from './objects';
import type { Repository } from './repository';

/** For more files, or larger ones, starting git is quicker than visiting each. */
const MOST_FILES = 100;
const LARGEST_BYTES = 65_536;

function bytesAt(root: string, path: string): Buffer | null {
  if (cleanPath(path) !== path || path.includes('\\')) return null;
  for (let folder = parentPath(path); folder !== ''; folder = parentPath(folder))
    if (!lstatSync(join(root, folder)).isDirectory()) return null;
  const file = join(root, path);
  const found = lstatSync(file);
  if (found.isSymbolicLink()) return readlinkSync(file, 'buffer');
  return found.isFile() && found.size <= LARGEST_BYTES ? readFileSync(file) : null;
}

/** The blobs of a few entries, by id, from the work tree. Only a file that hashes to its entry's id is taken. */
export function checkedOutBlobs({ root }: Repository, entries: GitEntry[]): Map<string, Buffer> {
  const blobs = new Map<string, Buffer>();
  for (const { path, id } of entries.length <= MOST_FILES ? entries : []) {
    try {
      const bytes = bytesAt(root, path);
      if (bytes && blobId(bytes, id) === id) blobs.set(id, bytes);
    } catch {
      // git has it.
    }
  }
  return blobs;
}
