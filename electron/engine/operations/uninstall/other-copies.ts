import { join, sep } from 'node:path';
import { annex, ensureAnnex } from '../../annex/annex';
import { type Holding, isReachable, objectStoreAt } from '../../model/copies/holdings';
import { seenIn } from '../../model/copies/object-store';
import { realPath } from '../../model/dataset';
import type { Clone } from '../../model/siblings/clone';
import { localFolder, type Remote } from '../../model/siblings/configured';
import { lastSeen } from '../../model/siblings/refspecs';
import type { AnnexRepository } from '../../model/siblings/siblings';
import { throwIfCancelled } from '../../runtime/task';
import { refreshRefs } from '../fetch/refresh-refs';

/** The siblings that vouch for a clone that is about to be deleted. */
export interface OtherCopies {
  /** The refs of each git sibling that counts. */
  refs: Map<Remote, Map<string, string>>;
  unreachable: string[];
  /** Content with no copy that counts. */
  alone: Holding[];
  /** Uuids of the copies that are deleted along with it. */
  deletedAlong: string[];
}

const isInside = (folder: string | null, roots: string[]): boolean =>
  folder !== null && roots.some((root) => (realPath(folder) + sep).startsWith(root + sep));

function goesAlong(clone: Clone, place: AnnexRepository, roots: string[]): boolean {
  const store = objectStoreAt(clone, place);
  // The store itself may be a link into the tree, as in an ephemeral clone of it.
  return !!store && !store.host && store.stores.some((objects) => isInside(join(store.path, objects), roots));
}

async function confirmedIn(clone: Clone, place: AnnexRepository, keys: string[]): Promise<Set<string>> {
  const store = objectStoreAt(clone, place);
  const confirmed = (store && (await seenIn(store, keys))) || new Set<string>();
  const open = keys.filter((key) => !confirmed.has(key));
  if (open.length === 0) return confirmed;
  await ensureAnnex(clone.dataset);
  const { text } = await annex(
    clone.dataset,
    ['checkpresentkey', '--batch', '--', place.remote ?? place.name],
    { input: `${open.join('\n')}\n`, okCodes: 'any' },
  );
  for (const [index, answer] of text.split('\n').entries())
    if (answer === '1') confirmed.add(open[index] ?? '');
  return confirmed;
}

/**
 * Siblings inside `roots`, the folders to be deleted, do not count. With `live` each is asked now; without, what was
 * last seen is taken, and nothing is written.
 */
export async function findOtherCopies(
  clone: Clone,
  holdings: Holding[],
  roots: string[],
  live: boolean,
): Promise<OtherCopies> {
  const refs = new Map<Remote, Map<string, string>>();
  const unreachable: string[] = [];
  for (const remote of clone.remotes.values()) {
    if (!remote.url || isInside(localFolder(clone.dataset, remote.url), roots)) continue;
    try {
      refs.set(remote, live ? await refreshRefs(clone, remote, remote.url) : lastSeen(clone, remote));
    } catch {
      throwIfCancelled();
      unreachable.push(remote.name);
    }
  }
  const places = new Map(
    holdings.flatMap(({ copies }) => copies.filter(isReachable).map((place) => [place.uuid, place] as const)),
  );
  const deletedAlong: string[] = [];
  let alone = holdings;
  for (const [uuid, place] of places) {
    const keys = alone
      .filter(({ copies }) => copies.some((copy) => copy.uuid === uuid))
      .map(({ key }) => key);
    if (goesAlong(clone, place, roots)) deletedAlong.push(uuid);
    else if (keys.length > 0 && !unreachable.includes(place.name)) {
      const confirmed = live ? await confirmedIn(clone, place, keys) : new Set(keys);
      alone = alone.filter(({ key }) => !confirmed.has(key));
    }
  }
  return { refs, unreachable, alone, deletedAlong };
}
