import { storeCommit } from '../git/commit';
import { requireOwnBranch } from '../git/linked-work-trees';
import { logCommits } from '../git/log';
import { GITLINK, type GitEntry, requireObjects, SYMLINK } from '../git/objects';
import type { TreeChange } from '../git/raw-diff';
import { readHead, requireCommit, resolveCommit } from '../git/refs';
import type { WorkTree } from '../git/repository';
import { treeOf } from '../git/rev-parse';
import { diffTrees, editTree, writeBlobs } from '../git/trees';
import { updateRefs } from '../git/update-ref';
import { tuningOf } from './branch';
import { escapeKey } from './keys';
import { describeFiles } from './tracked-files';
import { objectLocation, type Tuning } from './tuning';

// `git annex sync` does this too, but it drops the move of a subdataset that lies in a folder, and overwrites
// commits that reached the branch in the meantime. What is written here is what git-annex would write.

const ADJUSTMENT = 'git-annex adjusted branch';

export function pointerText(key: string): string {
  return `/annex/objects/${escapeKey(key)}\n`;
}

export function linkText(path: string, key: string, tuning: Tuning): string {
  return `${'../'.repeat(path.split('/').length - 1)}.git/annex/objects/${objectLocation(key, tuning)}`;
}

/** Whether an adjusted branch of this name shows annexed files unlocked. */
export const unlocksFiles = (adjusted: string | null): boolean =>
  /\([^()]*unlock[^()]*\)$/.test(adjusted ?? '');

/** The changes with each annexed file as a link that is right for its path, or as an unlocked pointer. */
export async function withAnnexedAs(
  dataset: WorkTree,
  changes: TreeChange[],
  form: 'locked' | 'unlocked',
): Promise<TreeChange[]> {
  const entries = changes.flatMap(({ after }) =>
    after && after.mode !== GITLINK && (form === 'locked' || after.mode === SYMLINK) ? [after] : [],
  );
  const annexed = (await describeFiles(dataset, entries)).flatMap(({ path, key }) =>
    key ? [{ path, key }] : [],
  );
  const tuning = form === 'locked' && annexed.length > 0 ? await tuningOf(dataset) : null;
  const ids = await writeBlobs(
    dataset,
    annexed.map(({ path, key }) => (tuning ? linkText(path, key, tuning) : pointerText(key))),
  );
  const mode = form === 'locked' ? SYMLINK : '100644';
  const converted = new Map<string, GitEntry>(
    annexed.map(({ path }, at) => [path, { path, mode, id: ids[at] ?? '' }]),
  );
  return changes.map((change) => ({ ...change, after: converted.get(change.path) ?? change.after }));
}

/** A copy of a commit, with its authors and dates, on another tree and first parent. */
async function recommit(
  dataset: WorkTree,
  commit: string,
  tree: string,
  parent: string,
  message?: string,
): Promise<string> {
  const text = (await requireObjects(dataset, [commit]))[0]?.toString('latin1') ?? '';
  const cut = text.indexOf('\n\n');
  const headers = text.slice(0, cut).split('\n');
  const merged = message ? [] : headers.filter((line) => line.startsWith('parent ')).slice(1);
  const kept = headers.filter((line) => /^(author|committer|encoding) /.test(line));
  const copy = [
    `tree ${tree}`,
    `parent ${parent}`,
    ...merged,
    ...kept,
    '',
    message ?? text.slice(cut + 2),
  ].join('\n');
  return storeCommit(dataset, Buffer.from(copy, 'latin1'));
}

/** The commit that heads an adjusted branch whose files are `tree`. */
export function adjustmentOf(dataset: WorkTree, commit: string, tree: string): Promise<string> {
  return recommit(dataset, commit, tree, commit, ADJUSTMENT);
}

/** Carries commits made on an adjusted branch over to the branch that it derives from. */
export async function propagateAdjusted(dataset: WorkTree): Promise<void> {
  const { branch, adjusted } = await readHead(dataset);
  if (!adjusted) return;
  const [ref, basisRef] = [`refs/heads/${branch}`, `refs/basis/${adjusted}`];
  const newest = await logCommits(dataset, {
    tips: ['HEAD'],
    except: [ref, basisRef],
    firstParent: true,
    ignoreMissing: true,
    fields: ['subject'],
  });
  const end = newest.findIndex(({ subject }) => subject === ADJUSTMENT);
  const commits = newest
    .slice(0, end < 0 ? undefined : end)
    .map(({ id }) => id)
    .reverse();
  if (commits.length === 0) return;
  await requireOwnBranch(dataset);
  const [tip, basis] = await Promise.all([resolveCommit(dataset, ref), resolveCommit(dataset, basisRef)]);
  const replay = async (onto: string): Promise<string> => {
    let parent = onto;
    for (const commit of commits) {
      const changes = await withAnnexedAs(dataset, await diffTrees(dataset, `${commit}^`, commit), 'locked');
      parent = await recommit(dataset, commit, await editTree(dataset, parent, changes), parent);
    }
    return parent;
  };
  const start = basis ?? tip ?? (await requireCommit(dataset, `${commits[0]}^`));
  const shown = await replay(start);
  // If the branch has moved on, the basis stays behind it, and the next update brings the files here.
  const moved = tip && tip !== start ? await replay(tip) : shown;
  const head = await adjustmentOf(dataset, shown, await treeOf(dataset, 'HEAD'));
  await updateRefs(
    dataset,
    { [ref]: moved, [basisRef]: shown, [`refs/heads/${adjusted}`]: head },
    { reason: 'save' },
  );
}
