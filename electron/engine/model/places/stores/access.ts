import { chmodSync, statSync } from 'node:fs';
import { LadingError } from '@shared/errors';
import type { OnProgress } from '../place';

/** A file up to this size is read in one piece. */
export const SMALL_BYTES = 1 << 20;

export interface Download {
  file: string;
  /** How much of the content the file holds already. */
  offset: number;
  /** What the content should have, if that is known. */
  size: number | null;
  progress: OnProgress;
}

/** It goes on from the bytes that an interrupted transfer left, if they can be the start of the content. */
export function downloadTo(file: string, size: number | null, progress: OnProgress): Download {
  const found = statSync(file, { throwIfNoEntry: false });
  if (found && !(found.mode & 0o200)) chmodSync(file, found.mode | 0o200);
  return { file, size, progress, offset: found && found.size < (size ?? 0) ? found.size : 0 };
}

export interface Upload {
  file: string;
  temporary: string;
  /** The folder of objects, and the object's path below it. */
  objects: string;
  path: string;
  progress: OnProgress;
  /** Awaited once the file has been read. It throws to keep the content from taking its name. */
  vouch?(): Promise<void>;
}

/** Reads a store. Paths are relative to its root. `null` means certainly absent; any doubt is thrown. */
export interface Reader {
  readText(path: string): Promise<string | null>;
  /** `NaN` if the file exists but its size is not told. */
  size(path: string): Promise<number | null>;
  /** Appends what lies after the offset. `false` if there is no such file in the store. */
  download(path: string, download: Download): Promise<boolean>;
  /** Fewer bytes only at the file's end. */
  range(path: string, start: number, length: number): Promise<Buffer | null>;
  close(): void;
}

/** What a store on a disk or an SSH host can do beyond that. */
export interface FullAccess extends Reader {
  /** From now on, what is written is as open to others as this folder is. */
  adoptPermissions(folder: string): Promise<void>;
  /** Writes to `temporary`, and renames it only when it is whole. */
  upload(upload: Upload): Promise<void>;
  /** Removes what failed uploads have kept for a further try. */
  discardUnfinished?(): Promise<void>;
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
