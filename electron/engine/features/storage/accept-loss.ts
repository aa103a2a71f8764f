import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { ensureAnnex } from '../../annex/init';
import { recordAbsent, recordLost } from '../../annex/urls';
import { keysByHolder } from '../../model/copies/copies';
import { amountOf, keysOf, readContent } from '../../model/copies/holdings';
import { openDataset } from '../../model/dataset';
import { readClone } from '../../model/siblings/clone';
import { changeEach } from '../../operations/hierarchy/change-each';

export async function acceptLoss(
  params: Parsed<'storage.acceptLoss'>,
): Promise<Result<'storage.acceptLoss'>> {
  let files = 0;
  const tally = await changeEach(openDataset(params.dataset), { recursive: true }, async (clone) => {
    const { dataset } = clone;
    const { lost, siblings } = await readContent(clone);
    if (lost.length === 0) return false;
    await ensureAnnex(dataset);
    for (const [{ uuid }, keys] of keysByHolder(
      lost.map(({ key, copies }) => [key, copies.map(({ holder }) => holder)]),
    ))
      await recordAbsent(dataset, uuid, keys);
    if (siblings.here) await recordAbsent(dataset, siblings.here, keysOf(lost));
    await recordLost(dataset, keysOf(lost));
    const left = (await readContent(await readClone(dataset))).lost;
    if (left.length > 0)
      throw new LadingError(
        'tool-failed',
        `git-annex did not record the loss of ${plural(amountOf(left).files, 'file')}.`,
      );
    files += amountOf(lost).files;
    return true;
  });
  if (files > 0)
    tally.note(
      `Recorded ${plural(files, 'file')} as lost. ${files === 1 ? 'Its name stays' : 'Their names stay'} in the dataset.`,
    );
  else if (tally.failures.length === 0) tally.note('Nothing is known to be lost.');
  return tally.report();
}
