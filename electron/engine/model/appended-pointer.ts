import { join } from 'node:path';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { hasTextAfterPointer } from '../annex/pointer-file';
import type { Dataset } from './dataset';

/**
 * An unlocked file whose content is not here holds a pointer, and a program that appends to the file keeps that line.
 * git-annex would take the result for new content. Returns the error for such a file.
 */
export function appendedToPointer({ root }: Dataset, path: string): LadingError | undefined {
  if (!hasTextAfterPointer(join(root, path))) return undefined;
  return new LadingError(
    'appended-pointer',
    'Text was added to this file while its content was not here, so it holds only a placeholder line and that text. Discard the change, which keeps the text under Discarded. Then get the file and add the text again.',
    { fix: fixBy('Discard the change', 'changes.discard', { dataset: root, paths: [path] }) },
  );
}
