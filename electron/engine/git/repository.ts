import { readFileSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { notUtf8 } from '@shared/errors';
import { targetAt } from '../system/files';
import { hasRawBytes } from '../system/raw-bytes';

/** Any folder that git can work in. */
export interface Repository {
  root: string;
}

/** A repository with checked-out files. */
export interface WorkTree extends Repository {
  /** Absolute, with links resolved. */
  root: string;
  gitDir: string;
  /** Differs from `gitDir` only in a linked work tree. It holds the refs, the settings and the annex. */
  commonDir: string;
}

const LONGEST_POINTER = 65_536;

/** Whether a file can be one of those in which git keeps a single path or name. */
function isOneLiner(file: string): boolean {
  const found = targetAt(file);
  return found?.isFile() === true && found.size <= LONGEST_POINTER;
}

const pathIn = (file: string, from: string): string =>
  resolve(
    from,
    readFileSync(file, 'utf8')
      .replace(/^gitdir: |\0/g, '')
      .trim(),
  );

/**
 * The work tree whose root is exactly `root`; it throws if the folder cannot be looked into.
 * Asking git would not do: in an empty folder it answers for the parent.
 */
export function workTreeAt(root: string): WorkTree | null {
  const own = join(root, '.git');
  const found = targetAt(own);
  if (!found) return null;
  // Node can start no program in such a folder.
  if (hasRawBytes(root)) throw notUtf8(root);
  const gitDir = found.isFile() && isOneLiner(own) ? pathIn(own, root) : own;
  if (!isOneLiner(join(gitDir, 'HEAD'))) return null;
  const common = join(gitDir, 'commondir');
  // git-annex turns a linked work tree's `.git` into a symlink, and `commondir` starts from where that leads.
  return { root, gitDir, commonDir: isOneLiner(common) ? pathIn(common, realpathSync(gitDir)) : gitDir };
}

/** The bare repository whose folder is exactly `root`. Only what reads commits may be given it. */
export function bareRepositoryAt(root: string): WorkTree | null {
  if (!isOneLiner(join(root, 'HEAD')) || !targetAt(join(root, 'objects'))?.isDirectory()) return null;
  if (hasRawBytes(root)) throw notUtf8(root);
  return { root, gitDir: root, commonDir: root };
}
