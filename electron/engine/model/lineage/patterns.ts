import { isAbsolute, posix, relative, sep } from 'node:path';
import { escapeGlob } from '@shared/run-text';
import { hasWildcard, nameMatcher } from '../../formats/glob-pattern';
import type { Segment } from './snapshot';

export function literalSegments(path: string): Segment[] {
  return path.split('/').map((text) => ({ text }));
}

/** A record's pattern as seen from the dataset's root; `null` if it lies outside, where no version is known. */
export function recordedSegments(pattern: string, pwd: string, root: string): Segment[] | null {
  const rooted = isAbsolute(pattern) ? relative(root, pattern) : `${escapeGlob(pwd)}/${pattern}`;
  const names = posix.normalize(rooted.replaceAll(sep, '/')).split('/');
  if (pattern === '' || names[0] === '..') return null;
  return names
    .filter((text) => text !== '' && text !== '.')
    .map((text) => (text !== '**' && hasWildcard(text) ? { text, wildcard: nameMatcher(text) } : { text }));
}
