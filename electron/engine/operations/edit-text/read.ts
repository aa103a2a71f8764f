import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { EDITABLE_BYTES } from '@shared/contract/files';
import { LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { contentFile, keyAt } from '../../model/content-file';
import type { Dataset } from '../../model/dataset';
import type { Location } from '../../model/locate';
import { entryAt, linkAt } from '../../system/files';
import { native } from '../../system/raw-bytes';
import { locateTarget } from '../checkout/locate-target';
import { decodeEditable, type EditableText, NEW_TEXT } from './editable-text';

export interface TextFile extends EditableText {
  at: Location;
  /** Stands for its bytes; `null` where there is no such file yet. */
  version: string | null;
  /** A link into the annex. */
  locked: boolean;
}

export const versionOf = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex');

export function requireSmall(path: string, size: number): void {
  if (size > EDITABLE_BYTES) {
    throw new LadingError(
      'too-large',
      `${path} is larger than the ${formatBytes(EDITABLE_BYTES)} that Lading edits. Use another editor for it.`,
    );
  }
}

/** A small text file as it is now, or an empty text where it could be made. */
export async function readTextFile(top: Dataset, path: string): Promise<TextFile> {
  const at = await locateTarget(top, path);
  const absolute = join(at.dataset.root, at.path);
  const entry = entryAt(absolute);
  if (!entry) return { ...NEW_TEXT, at, version: null, locked: false };
  const locked = entry.isSymbolicLink();
  if (locked && !keyAt(absolute, entry))
    throw new LadingError('not-a-file', `${path} is a link to ${linkAt(absolute)}. Edit that file itself.`);
  const file = await contentFile(top, path);
  requireSmall(path, entryAt(file)?.size ?? 0);
  const bytes = await readFile(native(file));
  return { ...(await decodeEditable(bytes, path)), at, version: versionOf(bytes), locked };
}
