import { LadingError } from '@shared/errors';
import { annexDrop, type Droppable } from '../../annex/drop';
import { ensureAnnex } from '../../annex/init';
import { presenceOf } from '../../annex/objects';
import { sharesAnnex } from '../../annex/reckless';
import { counts, namesOf, otherHolders } from '../../model/copies/locations';
import type { Dataset } from '../../model/dataset';
import type { Holder } from '../../model/siblings/siblings';
import { withWriteLock } from '../../model/write-lock';
import { task } from '../../runtime/task';
import { explainFailure } from '../../system/tool-errors';

export interface DropOptions {
  /** The user has agreed to lose the last copy. */
  allowLoss?: boolean;
  /** The uuids of clones that are being deleted too, whose copies must not count. */
  deletedAlong?: string[];
  /** What to do about a last copy. */
  advice?: string;
}

function explainRefusal(said: string, holders: Holder[], advice: string): LadingError {
  const refuse = (why: string): LadingError =>
    new LadingError('unsafe-drop', `Not dropped: ${why}`, { detail: said });
  if (/required content/i.test(said)) return refuse('this clone is set to require it.');
  const [, verified, needed] = /existence of (\d+) out of (\d+)/.exec(said) ?? [];
  if (!needed && !/unsafe|lock down/i.test(said))
    return explainFailure(said || 'git-annex left the content in place');
  if (holders.length === 0) return refuse(`this is the only known copy. ${advice}`);
  if (!holders.some(counts))
    return refuse(`the only other copy is in ${namesOf(holders)}, which is not trusted.`);
  if (Number(verified) > 0)
    return refuse(`${needed} other copies are required, and only ${verified} could be verified.`);
  return refuse(`a copy is recorded in ${namesOf(holders)}, but it could not be verified just now.`);
}

/**
 * The one drop. git-annex removes what it can verify elsewhere, and the annex is then looked at again.
 * It returns the items whose content is still here, each with the reason.
 */
export async function dropFrom<T extends Droppable>(
  dataset: Dataset,
  items: T[],
  { allowLoss, deletedAlong = [], advice = 'Push it to a sibling first.' }: DropOptions = {},
): Promise<Map<T, LadingError>> {
  if (items.length === 0) return new Map();
  if (sharesAnnex(dataset)) {
    throw new LadingError(
      'shared-annex',
      "Not dropped: this clone shares its source's content, and a drop would remove it there too.",
    );
  }
  return withWriteLock(dataset, async () => {
    await ensureAnnex(dataset);
    const holders = await otherHolders(
      dataset,
      items.map(({ key }) => key),
    );
    const othersOf = (key: string): Holder[] =>
      (holders.get(key) ?? []).filter(({ uuid }) => !deletedAlong.includes(uuid));
    // git-annex takes a trusted sibling's word without looking, and Lading always looks.
    const trusted = items.flatMap(({ key }) => othersOf(key)).filter(({ trust }) => trust === 'trusted');
    const semitrust = [...new Set(trusted.map(({ uuid }) => uuid))];
    task().expect({ items: items.length });
    const said = await annexDrop(
      dataset,
      items,
      allowLoss ? { force: true } : { force: false, semitrust, untrust: deletedAlong },
    );
    const isHere = await presenceOf(dataset, items);
    return new Map(
      items.flatMap((item, index): [T, LadingError][] =>
        isHere(item.key) ? [[item, explainRefusal(said[index] ?? '', othersOf(item.key), advice)]] : [],
      ),
    );
  });
}
