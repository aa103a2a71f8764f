import { type Copy, counts, isReachable } from '../../model/copies/copy';
import { type Holding, keysOf } from '../../model/copies/holdings';
import type { Clone } from '../../model/siblings/clone';
import type { CheckedCopies } from '../check-copies/check-copies';
import { checkForDrop, type DropOptions } from '../drop/drop';

/** What the siblings have of the content of a clone that is about to be deleted. */
export interface OtherCopies {
  /** The siblings that could not be asked. Nothing of theirs counts. */
  unreachable: string[];
  /** Content with no copy that counts. */
  alone: Holding[];
  /** For the drop that follows a live check. */
  drop: DropOptions;
}

/**
 * Siblings inside `roots`, the folders to be deleted, do not count: read `holdings` with them. With `live` each sibling
 * is asked now; without, what was last seen is taken, and nothing is written.
 */
export async function findOtherCopies(
  { dataset }: Clone,
  holdings: Holding[],
  roots: string[],
  live: boolean,
  checksum?: boolean,
): Promise<OtherCopies> {
  const drop: DropOptions = { deleted: roots, checksum };
  const checked: CheckedCopies | undefined =
    live && holdings.length > 0
      ? await checkForDrop(dataset, keysOf(holdings), drop, { askAll: true })
      : undefined;
  const copiesOf = ({ key, copies }: Holding): Copy[] => checked?.copies.get(key) ?? copies;
  const isSafe = (copy: Copy): boolean =>
    counts(copy) && isReachable(copy.holder) && (!live || copy.state === 'whole');
  const alone = holdings.filter((holding) => !copiesOf(holding).some(isSafe));
  const unchecked = alone.flatMap(copiesOf).filter(({ state }) => state === 'unchecked' || state === 'gone');
  return {
    unreachable: [...new Set(unchecked.map(({ holder }) => holder.name))],
    alone,
    drop: { ...drop, checked },
  };
}
