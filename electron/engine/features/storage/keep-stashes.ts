import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { STASH } from '../../git/stash';
import { readHistory, tipsOf } from '../../model/copies/history';
import { looseRefs } from '../../model/copies/loose-commits';
import { looseStashes } from '../../model/copies/unpushed';
import { openDataset } from '../../model/dataset';
import { changeEach } from '../../operations/hierarchy/change-each';
import { keepAsBranches } from '../../operations/hierarchy/keep-as-branches';

export async function keepStashes(
  params: Parsed<'storage.keepStashes'>,
): Promise<Result<'storage.keepStashes'>> {
  let kept = 0;
  const tally = await changeEach(openDataset(params.dataset), { recursive: true }, async (clone) => {
    if (!params.otherRefs && !clone.refs.has(STASH)) return false;
    const published = tipsOf(await readHistory(clone));
    const stashes = await keepAsBranches(
      clone,
      await looseStashes(clone, published),
      (id) => `stash-${id.slice(0, 8)}`,
    );
    const refs = params.otherRefs
      ? await keepAsBranches(clone, [...(await looseRefs(clone, published)).values()])
      : [];
    kept += stashes.length + refs.length;
    return stashes.length + refs.length > 0;
  });
  const what = params.otherRefs
    ? plural(kept, 'commit has', 'commits have')
    : plural(kept, 'stash has', 'stashes have');
  tally.note(`${what} a branch now. Back up to send every branch.`);
  return tally.report();
}
