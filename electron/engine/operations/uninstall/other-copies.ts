import { join, sep } from 'node:path';
import { confirmKeys } from '../../annex/check-remote';
import { ensureAnnex } from '../../annex/init';
import { type Holding, isReachable } from '../../model/copies/holdings';
import { localStoresOf, objectStoreOf, seenIn } from '../../model/copies/object-store';
import { type Dataset, realPath } from '../../model/dataset';
import type { Clone } from '../../model/siblings/clone';
import { type Holder, isEnabled, type Sibling } from '../../model/siblings/siblings';
import { throwIfCancelled } from '../../runtime/task';

/** What the siblings have of the content of a clone that is about to be deleted. */
export interface OtherCopies {
  /** The siblings that could not be asked. Nothing of theirs counts. */
  unreachable: string[];
  /** Content with no copy that counts. */
  alone: Holding[];
  /** Uuids of the copies that are deleted along with it. */
  deletedAlong: string[];
}

const isInside = (folder: string | null, roots: string[]): boolean =>
  folder !== null && roots.some((root) => (realPath(folder) + sep).startsWith(root + sep));

/** The folder of objects may itself be a link into the tree, as in an ephemeral clone of it. */
function isDeletedAlong(dataset: Dataset, holder: Holder, roots: string[]): boolean {
  return localStoresOf(dataset, holder).some(({ path, objectFolders }) =>
    objectFolders.some((objects) => isInside(join(path, objects), roots)),
  );
}

/** The web has a name but is no sibling. */
async function confirmedBy(
  dataset: Dataset,
  name: string,
  sibling: Sibling | undefined,
  keys: string[],
): Promise<Set<string>> {
  const store = sibling && objectStoreOf(dataset, sibling);
  const seen = (store && (await seenIn(store, keys))) ?? new Set<string>();
  const open = keys.filter((key) => !seen.has(key));
  if (open.length === 0) return seen;
  await ensureAnnex(dataset);
  return new Set([...seen, ...(await confirmKeys(dataset, name, open))]);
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
  const { dataset } = clone;
  const unreachable: string[] = [];
  const ask = async <T>(name: string, question: () => Promise<T>): Promise<T | undefined> => {
    try {
      return unreachable.includes(name) ? undefined : await question();
    } catch {
      throwIfCancelled();
      return void unreachable.push(name);
    }
  };
  const deletedAlong: string[] = [];
  let alone = holdings;
  for (const holder of new Set(holdings.flatMap(({ copies }) => copies.filter(isReachable)))) {
    if (isDeletedAlong(dataset, holder, roots)) {
      deletedAlong.push(holder.uuid);
      continue;
    }
    const enabled = holder.siblings.filter(isEnabled);
    // One way to a storage may be closed while another is open.
    for (const sibling of enabled.length > 0 ? enabled : [undefined]) {
      const { name } = sibling ?? holder;
      const keys = alone.filter(({ copies }) => copies.includes(holder)).map(({ key }) => key);
      if (keys.length === 0) break;
      const confirmed = await ask(name, async () =>
        live ? confirmedBy(dataset, name, sibling, keys) : new Set(keys),
      );
      alone = alone.filter(({ key }) => !confirmed?.has(key));
    }
  }
  return { unreachable, alone, deletedAlong };
}
