import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { addBranch } from '../../git/branch';
import { STASH } from '../../git/stash';
import { readHistory, tipsOf } from '../../model/copies/history';
import { looseStashes } from '../../model/copies/unpushed';
import { openDataset } from '../../model/dataset';
import { changeEach } from '../../operations/hierarchy/change-each';

export async function keepStashes(
  params: Parsed<'storage.keepStashes'>,
): Promise<Result<'storage.keepStashes'>> {
  let kept = 0;
  const tally = await changeEach(openDataset(params.dataset), { recursive: true }, async (clone) => {
    if (!clone.refs.has(STASH)) return false;
    const stashes = await looseStashes(clone, tipsOf(await readHistory(clone)));
    for (const id of stashes) await addBranch(clone.dataset, `stash-${id.slice(0, 8)}`, id);
    kept += stashes.length;
    return stashes.length > 0;
  });
  tally.note(`${plural(kept, 'stash has', 'stashes have')} a branch now. Back up to send every branch.`);
  return tally.report();
}
