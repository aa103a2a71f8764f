import { LadingError } from '@shared/errors';
import type { OnProgress } from '../place';

/** Reads a store. Paths are relative to its root. `null` means certainly absent; any doubt is thrown. */
export interface Reader {
  readText(path: string): Promise<string | null>;
  /** `NaN` if the file exists but its size is not told. */
  size(path: string): Promise<number | null>;
  /** Appends what lies after `offset` to `file`. `false` if there is no such file in the store. */
  download(path: string, file: string, offset: number, progress: OnProgress): Promise<boolean>;
  /** The same, by a way that costs more to start and less for each byte. */
  downloadLarge?: Reader['download'];
  close(): void;
}

/** What a store on a disk or an SSH host can do beyond that. */
export interface FullAccess extends Reader {
  /** From now on, what is written is as open to others as this folder is. */
  adoptPermissions(folder: string): Promise<void>;
  /** Writes to `temporary`, and renames it only when it is whole. */
  upload(file: string, temporary: string, path: string, progress: OnProgress): Promise<void>;
  /** Also removes the three folders above it, as far as they are empty. */
  remove(path: string): Promise<void>;
  appendText(path: string, text: string): Promise<void>;
  /** The output of `7z l -slt`. */
  listArchive(archive: string): Promise<string>;
  extract(archive: string, member: string, file: string, progress: OnProgress): Promise<void>;
}

export function isFull(access: Reader): access is FullAccess {
  return 'upload' in access;
}

export const LONGEST_TEXT = 64 * 1024;

/** `-spd` takes names literally; `-p` with a dummy password keeps 7z from asking for one. */
export const LIST_ARGUMENTS = ['l', '-slt', '-ba', '-spd', '-p-', '--'];
export const EXTRACT_ARGUMENTS = ['x', '-so', '-spd', '-p-', '--'];

export function missing7z(where: string): LadingError {
  return new LadingError('missing-tool', `The store has an archive, and reading it needs 7z ${where}.`);
}

/** Sizes by member, from `7z l -slt`. */
export function parseArchiveListing(listing: string): Map<string, number> {
  const members = listing.matchAll(/^Path = (.*)\r?\nSize = (\d+)/gm);
  return new Map([...members].map(([, path = '', size]) => [path.replaceAll('\\', '/'), Number(size)]));
}
