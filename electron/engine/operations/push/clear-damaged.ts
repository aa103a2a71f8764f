import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { readInFull } from '../../annex/check-remote';
import { matchesKey } from '../../annex/checksums';
import { removeFromRemote } from '../../annex/drop';
import { keySize } from '../../annex/keys';
import { objectPath } from '../../annex/objects';
import { sendKeyAgain } from '../../annex/transfer';
import type { Copy } from '../../model/copies/copy';
import type { Dataset } from '../../model/dataset';
import type { Sibling } from '../../model/siblings/siblings';

export const isDamaged = (copy: Copy | undefined): boolean =>
  copy?.state === 'damaged' || (copy?.state === 'unchecked' && !!copy.isUnread);

/** Whether this clone's content is the right one. `null` if the two have the key's size, and it is no checksum. */
async function isRightHere(dataset: Dataset, key: string, theirs: Copy): Promise<boolean | null> {
  const object = objectPath(dataset, key);
  const matches = object ? await matchesKey(object, key, null) : false;
  if (matches !== null) return matches;
  const reading = (await readInFull(dataset, null, [{ key }])).get(key);
  if (reading !== 'size') return reading === 'checksum';
  // A copy that was judged by its size alone comes without its files.
  return theirs.state === 'damaged' && !theirs.files && keySize(key) !== null ? true : null;
}

/**
 * Takes damaged copies off a sibling, since git-annex sends nothing where it finds a file. Each goes only once this
 * clone's content has been proved right. It returns why the others stay.
 */
export async function clearDamaged(
  dataset: Dataset,
  { name, address }: Sibling,
  keys: string[],
  found: ReadonlyMap<string, Copy>,
): Promise<Map<string, LadingError>> {
  const stays = new Map<string, LadingError>();
  const damaged: string[] = [];
  for (const key of keys) {
    const theirs = found.get(key);
    if (!theirs || !isDamaged(theirs)) continue;
    const isRight = await isRightHere(dataset, key, theirs);
    const fix = fixBy('Check integrity', 'housekeeping.check', { dataset: dataset.root });
    if (isRight) damaged.push(key);
    else if (isRight === false)
      stays.set(
        key,
        new LadingError('damaged-content', `Not sent: the content is damaged both here and in ${name}.`, {
          fix,
        }),
      );
    else
      stays.set(
        key,
        new LadingError(
          'damaged-content',
          `The copy in ${name} differs from this one, and the file has no checksum to tell which is right. Both were kept.`,
        ),
      );
  }
  for (const [key, detail] of damaged.length > 0 ? await removeFromRemote(dataset, name, damaged) : []) {
    // Nothing is removed from a RIA store's archive, but a single file is read in preference to it.
    if (address.kind === 'ria' && (await sendKeyAgain(dataset, name, key))) continue;
    stays.set(
      key,
      new LadingError('transfer-failed', `The copy in ${name} is damaged, and could not be replaced.`, {
        detail,
      }),
    );
  }
  return stays;
}
