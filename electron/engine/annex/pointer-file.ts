import { readFileSync } from 'node:fs';
import { keyOfPointer, POINTER_LIMIT } from './keys';

/** The key that a regular file names, if it holds pointer text in place of content. */
export function pointerIn(absolute: string, size: number): string | null {
  return size > 0 && size <= POINTER_LIMIT ? keyOfPointer(readFileSync(absolute, 'utf8')) : null;
}
