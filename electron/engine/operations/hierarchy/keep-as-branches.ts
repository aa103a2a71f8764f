import { objectSizes } from '../../git/objects';
import { updateRefs } from '../../git/update-ref';
import type { Clone } from '../../model/siblings/clone';
import { HEADS } from '../../model/siblings/refspecs';

/** Gives each commit a branch, so that a backup takes it along. It returns the names of the new ones. */
export async function keepAsBranches(
  { dataset, refs }: Clone,
  ids: string[],
  nameOf = (id: string): string => `kept-${id.slice(0, 10)}`,
): Promise<string[]> {
  // A ref may name a tag or a blob, which no branch can hold.
  const sizes = await objectSizes(
    dataset,
    ids.flatMap((id) => [id, `${id}^{commit}`]),
  );
  const branches = new Map(
    ids.filter((_, index) => sizes[2 * index] === sizes[2 * index + 1]).map((id) => [nameOf(id), id]),
  );
  const fresh = [...branches].filter(([name]) => !refs.has(HEADS + name));
  await updateRefs(dataset, Object.fromEntries(fresh.map(([name, id]) => [HEADS + name, id])));
  return fresh.map(([name]) => name);
}
