import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { setAsideIfDamaged } from '../../annex/fsck';
import { ensureAnnex } from '../../annex/init';
import { keyOnDisk } from '../../annex/links';
import { objectPath } from '../../annex/objects';
import type { AnnexedFile } from '../../annex/tracked-files';
import { appendedToPointer } from '../../model/appended-pointer';
import type { Dataset } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { withWriteLock } from '../../model/write-lock';
import { entryAt, targetAt } from '../../system/files';
import { fillStagedPointers, writeCopy, writeLink } from '../supply-keys/mend-files';

// Content in the annex is not yet a file that opens: a moved link leads nowhere, and a moved pointer is never filled.

/** Whether a file whose content is here opens as that content. What the user has put in its place, or nothing, counts too. */
export function opens(dataset: Dataset, { path, key, link, size }: AnnexedFile): boolean {
  const file = join(dataset.root, path);
  const found = link ? targetAt(file) : undefined;
  if (found && found.size === size) return true;
  const standIn = keyOnDisk(file);
  if (standIn?.key !== key) return !appendedToPointer(dataset, path);
  return standIn.link && found !== undefined && size === null;
}

/** Has git-annex set aside content of the wrong size, so that it can be got again. */
export async function setAsideTruncated(dataset: Dataset, files: AnnexedFile[]): Promise<void> {
  const wrong = files.filter(({ key, size }) => {
    const object = objectPath(dataset, key);
    return object && size !== null && targetAt(object)?.size !== size;
  });
  if (wrong.length === 0) return;
  await withWriteLock(dataset, async () => {
    await ensureAnnex(dataset);
    for (const key of new Set(wrong.map((file) => file.key))) await setAsideIfDamaged(dataset, key);
  });
}

/** Makes files open whose content is in the annex. Returns why, for the paths that still do not. */
export async function makeOpen(dataset: Dataset, files: AnnexedFile[]): Promise<Map<string, LadingError>> {
  const errors = new Map<string, LadingError>();
  const closed = files.filter((file) => !opens(dataset, file));
  if (closed.length === 0) return errors;
  await withWriteLock(dataset, async () => {
    const paths = closed.map(({ path }) => path);
    const staged = new Map((await trackedFiles(dataset, paths)).map((file) => [file.path, file]));
    const pointers: AnnexedFile[] = [];
    for (const file of closed) {
      const [object, known] = [objectPath(dataset, file.key), staged.get(file.path)];
      const appended = appendedToPointer(dataset, file.path);
      if (appended) errors.set(file.path, appended);
      else if (known?.key === file.key && !known.link && !file.link) pointers.push(file);
      else if (object && file.link) await writeLink(dataset, file.path, object);
      else if (object)
        await writeCopy(dataset, file.path, object, entryAt(join(dataset.root, file.path))?.mode);
    }
    await fillStagedPointers(dataset, pointers);
  });
  const message =
    'Its content is in the annex, but the file does not open. Check the integrity of the dataset.';
  for (const file of closed)
    if (!errors.has(file.path) && !opens(dataset, file))
      errors.set(file.path, new LadingError('broken-link', message));
  return errors;
}
