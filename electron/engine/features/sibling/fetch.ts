import type { Parsed, Result } from '@shared/contract';
import { isUrl } from '../../model/copies/copy';
import { openDataset } from '../../model/dataset';
import type { Clone } from '../../model/siblings/clone';
import { gitSiblings, noSuchSibling } from '../../model/siblings/configured';
import type { Holder } from '../../model/siblings/siblings';
import { auditCopies, couldNotCheck } from '../../operations/check-copies/audit';
import { refreshRefs } from '../../operations/fetch/refresh-refs';
import { changeEach } from '../../operations/hierarchy/change-each';
import type { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';

type Params = Parsed<'sibling.fetch'>;

/** Returns whether any sibling was reached. */
async function checkDataset(
  clone: Clone,
  prefix: string,
  { name, content, urls }: Params,
  tally: Tally,
): Promise<boolean> {
  const failed = new Set<string>();
  let reached = false;
  for (const sibling of gitSiblings(clone.siblings)) {
    if (sibling.name !== (name ?? sibling.name)) continue;
    if (await tally.attempt(prefix, () => refreshRefs(clone, sibling, 'read'))) reached = true;
    else failed.add(sibling.name);
  }
  if (content === false) return reached;
  const names = name === undefined ? undefined : [name, ...(clone.siblings.get(name)?.dependsOn ?? [])];
  const isChosen = (holder: Holder): boolean =>
    names ? holder.siblings.some((sibling) => names.includes(sibling.name)) : !!urls || !isUrl(holder);
  for (const [holder, { at, trouble }] of await auditCopies(
    clone,
    prefix,
    { isChosen, after: 'check' },
    tally,
  )) {
    if (at !== undefined) reached = true;
    if (trouble && !failed.has(holder.name)) tally.fail(prefix, couldNotCheck(holder.name, trouble));
  }
  return reached;
}

export async function fetchSiblings(params: Params): Promise<Result<'sibling.fetch'>> {
  task().phase('Asking siblings');
  const tally = await changeEach(openDataset(params.dataset), params, (clone, prefix, results) => {
    if (prefix === '' && params.name && !clone.siblings.has(params.name))
      throw noSuchSibling(clone.siblings, params.name);
    return checkDataset(clone, prefix, params, results);
  });
  return tally.report();
}
