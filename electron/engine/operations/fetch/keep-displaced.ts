import { mergeAnnexBranches } from '../../annex/merge';
import { objectSizes } from '../../git/objects';
import { listRefs } from '../../git/refs';
import { updateRefs } from '../../git/update-ref';
import { commitsBeyond } from '../../model/copies/unpushed';
import type { Clone } from '../../model/siblings/clone';
import { ANNEX_BRANCH, isUserRef, lastSeen } from '../../model/siblings/refspecs';
import { uncancellable } from '../../runtime/task';

/** The ref that keeps a commit which a sibling's branch no longer reaches. */
export const replacedRef = (id: string): string => `refs/replaced/${id.slice(0, 10)}`;

/** git-annex merges every branch of such a name. */
const keptAnnexRef = (id: string): string => `refs/remotes/lading-kept-${id.slice(0, 10)}/git-annex`;

async function keepRecords({ dataset, config }: Clone, old: string, now?: string): Promise<void> {
  // A branch that was squashed on purpose has all its records still.
  const [squashed] = now ? await objectSizes(dataset, [`${now}:transitions.log`]) : [];
  if (squashed) return;
  await updateRefs(dataset, { [keptAnnexRef(old)]: old });
  if (!config.get('annex.uuid')) return;
  await mergeAnnexBranches(dataset, { force: true });
  await updateRefs(dataset, { [keptAnnexRef(old)]: null });
}

async function keep(
  clone: Clone,
  name: string,
  before: Map<string, string>,
  elsewhere: string[],
): Promise<string[]> {
  clone.refs = await listRefs(clone.dataset);
  const now = lastSeen(clone, { name });
  const moved = [...before].filter(
    ([ref, id]) => (isUserRef(ref) || ref === ANNEX_BRANCH) && now.get(ref) !== id,
  );
  const loose = await commitsBeyond(
    clone.dataset,
    moved.map(([, id]) => id),
    [...clone.refs.values(), ...elsewhere],
  );
  const displaced = moved.filter(([, id]) => loose.has(id));
  if (displaced.length === 0) return [];
  const kept = displaced.flatMap(([ref, id]) =>
    ref === ANNEX_BRANCH ? [] : [[replacedRef(id), id] as const],
  );
  await updateRefs(clone.dataset, Object.fromEntries(kept));
  for (const [ref, id] of displaced) if (ref === ANNEX_BRANCH) await keepRecords(clone, id, now.get(ref));
  clone.refs = await listRefs(clone.dataset);
  return [...new Set(kept.map(([ref]) => ref))];
}

/**
 * Runs a fetch or a removal that may move or delete what was last seen of a sibling. Once the sibling has been emptied
 * or rewound, those refs can be the last hold on commits, which then get a ref under `refs/replaced`. It returns those
 * refs, and `clone.refs` is current afterwards. What `elsewhere` reaches needs no keeping.
 */
export async function keepingDisplaced(
  clone: Clone,
  name: string,
  work: () => Promise<void>,
  elsewhere: string[] = [],
): Promise<string[]> {
  const before = lastSeen(clone, { name });
  const settle = (): Promise<string[]> => uncancellable(() => keep(clone, name, before, elsewhere));
  await work().catch(async (error) => {
    // git prunes before it fetches.
    await settle();
    throw error;
  });
  return settle();
}
