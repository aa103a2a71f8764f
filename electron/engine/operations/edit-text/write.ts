import { randomUUID } from 'node:crypto';
import type { Stats } from 'node:fs';
import { mkdir, open, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { LadingError } from '@shared/errors';
import type { Dataset } from '../../model/dataset';
import { withWriteLock } from '../../model/write-lock';
import { entryAt, mayAccess } from '../../system/files';
import { native } from '../../system/raw-bytes';
import { renamePatiently } from '../../system/rename';
import { requireOpenFolders } from '../checkout/work-tree';
import { unlockContent } from '../unlock/unlock';
import { encodeEditable, NEW_TEXT } from './editable-text';
import { readTextFile, requireSmall, type TextFile, versionOf } from './read';

export interface TextEdit {
  path: string;
  text: string;
  /** What `readTextFile` gave when the edit began; `null` for a new file. */
  version: string | null;
  /** In the place of the encoding that the file has. */
  utf8?: boolean;
}

function requireVersion({ path, version }: TextEdit, now: TextFile): void {
  if (now.version === version) return;
  if (version === null)
    throw new LadingError('path-taken', `There is already a file ${path}. It was left as it is.`);
  throw new LadingError(
    'changed-meanwhile',
    now.version === null
      ? `${path} was deleted or moved after it was read, so nothing was written.`
      : `${path} was changed after it was read, so nothing was written.`,
  );
}

async function unlock(top: Dataset, path: string): Promise<void> {
  const [failure] = (await unlockContent({ dataset: top.root, paths: [path] })).failures;
  if (failure) throw LadingError.from(failure);
}

async function writeLike(file: string, bytes: Buffer, model: Stats | undefined): Promise<void> {
  const handle = await open(native(file), 'wx', model && model.mode & 0o777);
  try {
    await handle.writeFile(bytes);
    // Only root may give a file away, and some file systems have no groups or modes to set.
    if (model)
      await handle.chown(model.uid, model.gid).catch(() => handle.chown(-1, model.gid).catch(() => {}));
    if (model) await handle.chmod(model.mode & 0o777).catch(() => {});
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** A new file takes the old one's name. So a failure leaves the old one whole, and so is an object that is a hard link of it. */
async function replace(file: string, bytes: Buffer, lastCheck: () => Promise<void>): Promise<void> {
  const temporary = join(dirname(file), `.lading-${randomUUID()}.tmp`);
  await mkdir(native(dirname(file)), { recursive: true });
  try {
    await writeLike(temporary, bytes, entryAt(file));
    await lastCheck();
    await renamePatiently(temporary, file);
  } finally {
    await rm(native(temporary), { force: true });
  }
}

/**
 * Makes or rewrites a small text file, unsaved. It keeps the file's encoding, byte order mark, line ends and mode,
 * unlocks it if it is locked, and refuses one that is no longer the version that was read.
 */
export function writeTextFile(
  top: Dataset,
  edit: TextEdit,
): Promise<{ version: string; changed: boolean; unlocked: boolean }> {
  const { path, text } = edit;
  return withWriteLock(top, async () => {
    const before = await readTextFile(top, path);
    if (before.version !== null && edit.version !== null && before.text === text && !edit.utf8)
      return { version: before.version, changed: false, unlocked: false };
    requireVersion(edit, before);
    const bytes = encodeEditable(text, edit.utf8 ? { ...before, encoding: NEW_TEXT.encoding } : before, path);
    requireSmall(path, bytes.length);
    const file = join(before.at.dataset.root, before.at.path);
    requireOpenFolders(before.at.dataset, [before.at.path]);
    if (before.locked) await unlock(top, path);
    if (entryAt(file)?.isSymbolicLink())
      throw new LadingError('locked', `${path} could not be unlocked, so nothing was written.`);
    if (before.version !== null && !mayAccess(file, 'write'))
      throw new LadingError('permission-denied', `${path} is write-protected. Allow writing to it first.`);
    await replace(file, bytes, async () => requireVersion(edit, await readTextFile(top, path)));
    return { version: versionOf(bytes), changed: true, unlocked: before.locked };
  });
}
