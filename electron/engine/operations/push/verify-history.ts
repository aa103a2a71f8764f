import { join } from 'node:path';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { listOf } from '@shared/format';
import { packInto } from '../../git/object-folder';
import { objectSizes } from '../../git/objects';
import { listRefsAt } from '../../git/refs';
import { commitIds } from '../../git/rev-list';
import { type HistoryCopy, type HistoryOptions, readHistory } from '../../model/copies/history';
import { goesWithClone, repositoryAt } from '../../model/copies/history-in-folder';
import { folderOf } from '../../model/siblings/address';
import type { Clone } from '../../model/siblings/clone';
import { type GitSibling, pushAddressOf } from '../../model/siblings/configured';
import { ANNEX_BRANCH, HEADS, type Outgoing, shortName } from '../../model/siblings/refspecs';
import { refreshRefs } from '../fetch/refresh-refs';

async function lookAt(clone: Clone, sibling: GitSibling, options: HistoryOptions): Promise<HistoryCopy> {
  const [copy] = await readHistory(clone, { ...options, only: [sibling], side: 'push' });
  return copy as HistoryCopy;
}

/** The folder of objects of a sibling on this machine, unless it is this clone's own. */
function mendable({ dataset }: Clone, sibling: GitSibling): { commonDir: string; objects: string } | null {
  const folder = folderOf(pushAddressOf(sibling));
  const commonDir = folder && repositoryAt(folder)?.commonDir;
  const objects = commonDir && join(commonDir, 'objects');
  return commonDir && objects && !goesWithClone(dataset, objects, []) ? { commonDir, objects } : null;
}

/**
 * git sends nothing that a sibling's refs claim, so a push cannot fill holes behind them. This gives a sibling in a
 * folder the objects that it lacks or only borrows from here, and returns whether there was need.
 */
export async function mendHistory(clone: Clone, sibling: GitSibling): Promise<boolean> {
  if (!folderOf(pushAddressOf(sibling))) return false;
  const { state, refs } = await lookAt(clone, sibling, { verify: true });
  const place = state === 'lacking' || state === 'dependent' ? mendable(clone, sibling) : null;
  if (!place) return false;
  const broken = [...(await listRefsAt(place.commonDir))].filter(([ref]) => !refs.has(ref));
  const sizes = await objectSizes(
    clone.dataset,
    broken.map(([, id]) => id),
  );
  const ours = broken.flatMap(([target, id], index) => (Number.isNaN(sizes[index]) ? [] : [{ target, id }]));
  if (ours.length === 0) return false;
  await packInto(
    clone.dataset,
    place.objects,
    ours.map(({ id }) => id),
  );
  // git may go on reading a corrupt object in place of its new copy.
  const after = await lookAt(clone, sibling, { verify: true });
  const absent = ours.filter(({ target }) => !after.refs.has(target));
  if (absent.length > 0) throw shortfall(clone, after, absent, true);
  return true;
}

function shortfall(
  clone: Clone,
  { sibling, state }: HistoryCopy,
  absent: Outgoing[],
  isBackup: boolean,
): LadingError {
  const { name } = sibling;
  const canMend = !isBackup && mendable(clone, sibling) !== null;
  const why =
    state === 'dependent'
      ? `${name} is no copy of the history: it is this repository by another route, lies inside it, or borrows its objects.`
      : `${name} does not have the whole history of ${listOf(absent.map(({ target }) => shortName(target)))}: it is damaged, is a shallow or partial clone, or did not keep what was pushed.`;
  return new LadingError(
    'history-incomplete',
    `${why} ${canMend ? 'Back up to send what it lacks.' : 'Create a new sibling in another place, and push to that.'}`,
    canMend ? { fix: fixBy('Back up', 'sibling.backUp', { dataset: clone.dataset.root, to: name }) } : {},
  );
}

/** Throws unless the sibling has all that `outgoing` reaches. `theirs` are its refs, if nothing was sent since it listed them. */
export async function requireHistory(
  clone: Clone,
  sibling: GitSibling,
  outgoing: Outgoing[],
  { theirs, isBackup }: { theirs?: Map<string, string>; isBackup: boolean },
): Promise<void> {
  const isLocal = folderOf(pushAddressOf(sibling)) !== null;
  const copy = await lookAt(clone, sibling, {
    // `mendHistory` has read every object of a sibling in a folder.
    verify: isBackup && !isLocal,
    ask: async () => theirs ?? refreshRefs(clone, sibling, 'push'),
  });
  if (copy.problem) throw LadingError.from(copy.problem);
  // A branch there may be ahead by now.
  const other = outgoing.filter(({ target, id }) => copy.refs.get(target) !== id);
  const lacking = new Set(
    await commitIds(clone.dataset, {
      tips: other.map(({ id }) => id),
      except: copy.tips,
      ignoreMissing: true,
    }),
  );
  const absent = other.filter(
    ({ target, id }) => !target.startsWith(HEADS) || !copy.refs.has(target) || lacking.has(id),
  );
  const annex = clone.refs.get(ANNEX_BRANCH);
  if (annex && !copy.refs.has(ANNEX_BRANCH)) absent.push({ id: annex, target: ANNEX_BRANCH });
  if (absent.length > 0) throw shortfall(clone, copy, absent, isBackup);
}
