import { closeSync, openSync, readSync } from 'node:fs';
import { hasCode } from '@shared/errors';
import { entryAt } from '../system/files';
import { decodeKeepingBytes, native } from '../system/raw-bytes';
import { keyOfPointer, POINTER_LIMIT } from './keys';

const start = Buffer.alloc(POINTER_LIMIT);

/** Empty for a file that the user may not read: whatever needs its bytes will say so. */
function startOf(absolute: string): string {
  let handle: number | undefined;
  try {
    handle = openSync(native(absolute), 'r');
    return decodeKeepingBytes(start, 0, readSync(handle, start));
  } catch (error) {
    if (hasCode(error, 'EACCES')) return '';
    throw error;
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}

/** The key that a regular file names, if it holds pointer text in place of content. */
export function pointerIn(absolute: string, size: number): string | null {
  return size > 0 && size <= POINTER_LIMIT ? keyOfPointer(startOf(absolute)) : null;
}

/** Whether a regular file starts with a pointer's line and goes on. */
export function hasTextAfterPointer(absolute: string): boolean {
  const entry = entryAt(absolute);
  const [line] = /^\/annex\/objects\/.*\r?\n/.exec(entry?.isFile() ? startOf(absolute) : '') ?? [];
  return line !== undefined && keyOfPointer(line) !== null && (entry?.size ?? 0) > Buffer.byteLength(line);
}
