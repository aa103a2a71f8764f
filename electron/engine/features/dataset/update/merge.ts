import type { Side } from '@shared/contract/dataset';
import { LadingError } from '@shared/errors';
import { parentPath } from '@shared/paths';
import { mergeBases } from '../../../git/merge-base';
import type { GitEntry } from '../../../git/objects';
import type { TreeChange } from '../../../git/raw-diff';
import { sameEntry } from '../../../git/raw-diff';
import { diffTrees } from '../../../git/trees';
import type { Dataset } from '../../../model/dataset';
import { mergeFile } from './merge-text';

// A merge is worked out on trees, beside the work tree. So a conflict leaves no markers in files and no
// half-merged state, there is nothing to roll back, and an adjusted branch needs no second way.

/** A path that both sides changed. `changes` take it from mine to theirs; several if a file stands against a folder. */
export interface Clash {
  path: string;
  base: GitEntry | null;
  mine: GitEntry | null;
  theirs: GitEntry | null;
  changes: TreeChange[];
}

export interface Merge {
  /** To apply to my tree. */
  changes: TreeChange[];
  clashes: Clash[];
}

export async function requireMergeBases(dataset: Dataset, mine: string, theirs: string): Promise<string[]> {
  const bases = await mergeBases(dataset, mine, theirs);
  if (bases.length === 0)
    throw new LadingError(
      'unrelated',
      "The sibling's branch shares no history with this one: it is another dataset.",
    );
  return bases;
}

/** The differences by path, with a file and the folder that replaces it together under the file's path. */
function grouped(differences: TreeChange[]): Map<string, TreeChange[]> {
  const paths = new Set(differences.map(({ path }) => path));
  const groups = new Map<string, TreeChange[]>();
  for (const difference of differences) {
    let root = difference.path;
    for (let above = parentPath(root); above !== ''; above = parentPath(above))
      if (paths.has(above)) root = above;
    const group = groups.get(root) ?? [];
    groups.set(root, group);
    group.push(difference);
  }
  return groups;
}

/** Where there are several merge bases, a side wins only if it does against each. */
export async function mergeTrees(
  dataset: Dataset,
  mine: string,
  theirs: string,
  bases: string[],
): Promise<Merge> {
  const sinceBases: Map<string, TreeChange>[] = [];
  for (const base of bases)
    sinceBases.push(new Map((await diffTrees(dataset, base, mine)).map((change) => [change.path, change])));
  const basesOf = ({ path, before }: TreeChange): (GitEntry | null)[] =>
    sinceBases.map((since) => (since.has(path) ? (since.get(path)?.before ?? null) : before));
  const winner = (change: TreeChange): Side | null => {
    const olds = basesOf(change);
    if (olds.every((old) => sameEntry(old, change.before))) return 'theirs';
    return olds.every((old) => sameEntry(old, change.after)) ? 'mine' : null;
  };
  const merge: Merge = { changes: [], clashes: [] };
  for (const [path, changes] of grouped(await diffTrees(dataset, mine, theirs))) {
    const own = changes.find((change) => change.path === path);
    if (!own || changes.every((change) => winner(change) === 'mine')) continue;
    if (changes.every((change) => winner(change) === 'theirs')) {
      for (const change of changes) merge.changes.push(change);
      continue;
    }
    const [base = null, ...others] = basesOf(own);
    const { before, after } = own;
    const joined =
      before &&
      after &&
      others.every((other) => sameEntry(other, base)) &&
      (await mergeFile(dataset, before, base, after));
    if (joined) merge.changes.push({ path, before, after: joined });
    else merge.clashes.push({ path, base, mine: before, theirs: after, changes });
  }
  return merge;
}
