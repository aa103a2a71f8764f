import { readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';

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
  const found = statSync(file, { throwIfNoEntry: false });
  return found?.isFile() === true && found.size <= LONGEST_POINTER;
}

/** The work tree whose root is exactly `root`. Asking git would not do: in an empty folder it answers for the parent. */
export function workTreeAt(root: string): WorkTree | null {
  try {
    let gitDir = join(root, '.git');
    const found = statSync(gitDir, { throwIfNoEntry: false });
    if (!found) return null;
    if (found.isFile() && isOneLiner(gitDir))
      gitDir = resolve(
        root,
        readFileSync(gitDir, 'utf8')
          .replace(/^gitdir: /, '')
          .trim(),
      );
    if (!isOneLiner(join(gitDir, 'HEAD'))) return null;
    const common = join(gitDir, 'commondir');
    return {
      root,
      gitDir,
      commonDir: isOneLiner(common) ? resolve(gitDir, readFileSync(common, 'utf8').trim()) : gitDir,
    };
  } catch {
    return null;
  }
}
