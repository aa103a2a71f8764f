import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { chmod, copyFile, readFile, rm, stat, symlink, utimes, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { keyOfPointer, POINTER_LIMIT } from '../../annex/keys';
import { objectPath } from '../../annex/objects';
import { isAnnexed } from '../../annex/tracked-files';
import { readConfig } from '../../git/config';
import { untrackedFiles } from '../../git/ls-files';
import type { Dataset } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { resolveScopes } from '../../model/scopes';
import { throwIfCancelled } from '../../runtime/task';
import { entryAt, linkAt, stampOf } from '../../system/files';
import { native } from '../../system/raw-bytes';
import { renamePatiently } from '../../system/rename';

type Undo = () => Promise<void>;

/** Puts a writable copy of `content` at `file`, in one step. */
export async function placeCopy(content: string, file: string): Promise<void> {
  const temporary = join(dirname(file), `.lading-${randomUUID()}`);
  try {
    const { mode, atime, mtimeMs } = await stat(native(content));
    await copyFile(native(content), native(temporary), constants.COPYFILE_FICLONE);
    await chmod(native(temporary), mode | 0o200);
    // In the past, so that any write shows, however coarse the disk's clock is.
    await utimes(native(temporary), atime, new Date(Math.min(mtimeMs, Date.now() - 10_000)));
    await renamePatiently(temporary, file);
  } finally {
    await rm(native(temporary), { force: true });
  }
}

async function remove(file: string, putBack: Undo): Promise<Undo> {
  await rm(native(file));
  return async () => {
    if (!entryAt(file) && entryAt(dirname(file))?.isDirectory()) await putBack();
  };
}

async function openOne(dataset: Dataset, path: string, mayBeThin: boolean): Promise<Undo | undefined> {
  const file = join(dataset.root, path);
  const entry = entryAt(file);
  // With `annex.thin`, a command would write through this file into the object of its saved version.
  if (entry?.isFile() && entry.nlink > 1 && mayBeThin) await placeCopy(file, file);
  if (entry?.isFile() && entry.size <= POINTER_LIMIT) {
    const text = await readFile(native(file));
    if (!keyOfPointer(text.toString())) return undefined;
    return remove(file, () => writeFile(native(file), text, { mode: entry.mode }));
  }
  const target = entry?.isSymbolicLink() ? linkAt(file) : '';
  const key = keyOfPointer(target);
  if (!key) return undefined;
  const content = objectPath(dataset, key);
  if (!content) return remove(file, () => symlink(native(target), native(file)));
  await placeCopy(content, file);
  const stamp = stampOf(file);
  return async () => {
    if (stampOf(file) !== stamp) return;
    await rm(native(file));
    await symlink(native(target), native(file));
  };
}

/**
 * Runs `work` with the annexed files at or under `paths` writable: unlocked, or removed where their content is absent.
 * Those that it leaves alone are put back as they were, so a run never deletes a result just because it was not here.
 */
export async function withWritable<T>(top: Dataset, paths: string[], work: () => Promise<T>): Promise<T> {
  const undos: Undo[] = [];
  try {
    for (const scope of (await resolveScopes(top, { paths })).scopes) {
      const tracked = (await trackedFiles(scope.dataset, scope.paths)).filter(isAnnexed);
      // A save that was cut short leaves links that git does not know yet, and writing through one would spoil the annex.
      const others = await untrackedFiles(scope.dataset, scope.paths);
      // A file that was moved by hand is among the others.
      const isThin = (await readConfig(scope.dataset)).flag('annex.thin') === true;
      for (const [at, path] of [...tracked.map(({ path }) => path), ...others].entries()) {
        throwIfCancelled();
        const undo = await openOne(scope.dataset, path, at < tracked.length || isThin);
        if (undo) undos.push(undo);
      }
    }
    return await work();
  } finally {
    for (const undo of undos) await undo();
  }
}
