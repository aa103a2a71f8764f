import type { Dirent } from 'node:fs';
import { basename, isAbsolute, join, relative, sep } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { LadingError } from '@shared/errors';
import { cleanPath, joinPath } from '@shared/paths';
import { escapeGlob, pathFrom } from '@shared/run-text';
import { hasWildcard, nameMatcher } from '../../formats/glob-pattern';
import { throwIfCancelled } from '../../runtime/task';
import { childrenIn, entryAt, orMissing } from '../../system/files';
import { LOST_AND_FOUND } from '../../system/litter';
import { asGitSpells } from '../../system/spelling';
import type { Dataset } from '../dataset';
import { locate } from '../locate';

export interface Expansion {
  pattern: string;
  /** What it matches, as paths of the dataset. */
  paths: string[];
  /** What a placeholder stands for: the matches as seen from the run's folder, or else the pattern itself. */
  words: string[];
  /** Subdatasets on the way. More may match once they are installed. */
  notInstalled: string[];
}

function entriesOf(folder: string): Dirent[] {
  try {
    return childrenIn(folder).filter(({ name }) => name.toLowerCase() !== '.git');
  } catch (error) {
    return basename(folder) === LOST_AND_FOUND ? [] : orMissing(error, []);
  }
}

/** A pattern as seen from the dataset's root. It refuses one that leads out of the dataset. */
function rootedPattern(top: Dataset, folder: string, pattern: string): string {
  const portable = (path: string): string => path.split(sep).join('/');
  try {
    return cleanPath(
      isAbsolute(pattern)
        ? portable(relative(top.root, pattern))
        : joinPath(escapeGlob(folder), portable(pattern)),
    );
  } catch {
    throw new LadingError('bad-path', `"${pattern}" is not among the files of this dataset.`);
  }
}

class Search {
  readonly found = new Set<string>();
  readonly notInstalled = new Set<string>();
  private readonly visited = new Set<string>();
  private readonly matchers: ((name: string) => boolean)[];

  constructor(
    private readonly top: Dataset,
    private readonly parts: string[],
  ) {
    this.matchers = parts.map(nameMatcher);
  }

  /** `named` is false in a folder that only `**` led to: that alone installs nothing. Links are never entered. */
  async visit(path: string, at: number, named = true): Promise<void> {
    if (this.visited.has(`${at}/${path}`)) return;
    this.visited.add(`${at}/${path}`);
    if (this.visited.size % 2000 === 0) await breathe().then(throwIfCancelled);
    const part = this.parts[at];
    if (part === undefined) return void this.found.add(path);
    const absolute = join(this.top.root, path);
    if (!entryAt(absolute)?.isDirectory()) return;
    if (!hasWildcard(part) && entryAt(join(absolute, part))) return this.visit(joinPath(path, part), at + 1);
    const entries = entriesOf(absolute);
    if (entries.length === 0 && named && (await locate(this.top, path)).missing) this.notInstalled.add(path);
    if (part === '**') await this.visit(path, at + 1, named);
    for (const entry of hasWildcard(part) ? entries : []) {
      const name = asGitSpells(entry.name);
      if (!this.matchers[at]?.(name)) continue;
      const child = joinPath(path, name);
      if (part !== '**') await this.visit(child, at + 1);
      else if (entry.isDirectory()) await this.visit(child, at, false);
      else if (at === this.parts.length - 1) this.found.add(child);
    }
  }
}

/** Expands one pattern of a run in `folder` over the work tree. It installs nothing. */
export async function expandPattern(top: Dataset, folder: string, pattern: string): Promise<Expansion> {
  const search = new Search(top, rootedPattern(top, folder, pattern).split('/').filter(Boolean));
  await search.visit('', 0);
  const slash = pattern.endsWith('/') ? '/' : '';
  const paths = [...search.found]
    .filter((path) => !slash || entryAt(join(top.root, path))?.isDirectory())
    .sort();
  const dot = pattern.startsWith('./') ? './' : '';
  const words = paths.length > 0 ? paths.map((path) => dot + pathFrom(folder, path) + slash) : [pattern];
  return {
    pattern,
    paths,
    words: pattern.trim() === '.' ? [] : words,
    notInstalled: [...search.notInstalled],
  };
}

export async function expandPatterns(top: Dataset, folder: string, patterns: string[]): Promise<Expansion[]> {
  const expansions: Expansion[] = [];
  for (const pattern of patterns) expansions.push(await expandPattern(top, folder, pattern));
  return expansions;
}

export function pathsOf(expansions: Expansion[]): string[] {
  return [...new Set(expansions.flatMap(({ paths }) => paths))];
}
