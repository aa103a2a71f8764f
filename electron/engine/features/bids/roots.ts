import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { joinPath } from '@shared/paths';
import { subjectOf } from '../../formats/bids-name';
import { openDataset } from '../../model/dataset';
import { childrenIn } from '../../system/files';

const LEVELS = 2;
/** A folder with more folders than this is one of data, and is not looked through. */
const MOST_CHILDREN = 60;
const MOST_FOLDERS = 400;

/** It reads only folders, so that the window can ask it of every dataset that it opens. */
export async function findRoots(params: Parsed<'bids.roots'>): Promise<Result<'bids.roots'>> {
  const { root } = openDataset(params.dataset);
  const foldersIn = (path: string): string[] => {
    try {
      return childrenIn(join(root, path)).flatMap((entry) => (entry.isDirectory() ? entry.name : []));
    } catch {
      // Files names the cause.
      return [];
    }
  };
  const roots: string[] = [];
  const queue = [{ path: '', level: 0 }];
  for (const { path, level } of queue) {
    const names = foldersIn(path);
    const others = names.filter((name) => !subjectOf(name) && !name.startsWith('.')).sort();
    if (names.some(subjectOf)) roots.push(path);
    if (level < LEVELS && others.length <= MOST_CHILDREN && queue.length < MOST_FOLDERS)
      queue.push(...others.map((name) => ({ path: joinPath(path, name), level: level + 1 })));
  }
  return { roots };
}
