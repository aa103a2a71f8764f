import { type Dirent, readdirSync } from 'node:fs';
import { setImmediate as breathe } from 'node:timers/promises';
import { hasCode } from '@shared/errors';
import { throwIfCancelled } from '../runtime/task';
import { decodeKeepingBytes } from './raw-bytes';
import { asGitSpells } from './spelling';

const BREATHE_EVERY = 1000;

export interface Found {
  /** From the top of the walk, with slashes, as git spells it. */
  path: string;
  /** The absolute path byte for byte, which opens it whatever its name. */
  file: Buffer;
  kind: 'file' | 'link' | 'folder' | 'other';
}

const kindOf = (entry: Dirent): Found['kind'] =>
  entry.isSymbolicLink() ? 'link' : entry.isDirectory() ? 'folder' : entry.isFile() ? 'file' : 'other';

/**
 * Visits all that lies under a folder, and follows no link. A folder is entered unless `visit` answers `skip`.
 * It returns the paths that could not be listed or on which `visit` failed.
 */
export async function walkFolder(
  top: string,
  visit: (found: Found) => 'skip' | undefined | Promise<'skip' | undefined>,
): Promise<string[]> {
  const unreadable: string[] = [];
  const folders: Found[] = [{ path: '', file: Buffer.from(top), kind: 'folder' }];
  let count = 0;
  const fail = (path: string, error: unknown): void => {
    throwIfCancelled();
    // What vanished in the meantime cannot be lost. A path that is too long to open may hold anything.
    if (!hasCode(error, 'ENOENT')) unreadable.push(path || '.');
  };
  for (const folder of folders) {
    let entries: Dirent[] = [];
    try {
      // Latin-1 keeps each byte of a name.
      entries = readdirSync(folder.file, { withFileTypes: true, encoding: 'latin1' });
    } catch (error) {
      fail(folder.path, error);
    }
    for (const entry of entries) {
      const bytes = Buffer.from(`/${entry.name}`, 'latin1');
      const path = (folder.path + asGitSpells(decodeKeepingBytes(bytes))).replace(/^\//, '');
      const found = { path, file: Buffer.concat([folder.file, bytes]), kind: kindOf(entry) };
      try {
        if ((await visit(found)) !== 'skip' && found.kind === 'folder') folders.push(found);
      } catch (error) {
        fail(path, error);
      }
      if (++count % BREATHE_EVERY === 0) await breathe().then(throwIfCancelled);
    }
  }
  return unreadable;
}
