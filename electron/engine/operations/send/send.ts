import { readConfig } from '../../git/config';
import type { Dataset } from '../../model/dataset';
import { openPlace } from '../../model/places/open/open';
import { isEnabled, readSiblings } from '../../model/siblings/siblings';
import { sendByAnnex } from './by-annex';
import { sendDirectly } from './direct';
import type { Sent } from './sent';

/**
 * Gives a sibling the content of these keys, unless it has it, and records that it does. Lading writes to a RIA store by
 * itself, and leaves all else to git-annex. The caller has readied the annex, and announces the work with `expect`.
 */
export async function sendKeys(dataset: Dataset, to: string, keys: string[], jobs?: number): Promise<Sent> {
  const sent: Sent = { moved: new Set(), failed: new Map() };
  if (keys.length === 0) return sent;
  const config = await readConfig(dataset);
  const siblings = await readSiblings(dataset, config);
  const sibling = siblings.all.find((one) => one.name === to && isEnabled(one));
  const holder = sibling?.uuid && siblings.holder(sibling.uuid);
  const place = holder && (await openPlace({ dataset, config, holder, sibling, keys, side: 'push' }));
  const left = place
    ? await sendDirectly({ dataset, place, holder, jobs, sent }, keys).finally(() => place.close())
    : keys;
  await sendByAnnex(dataset, to, left, jobs, sent);
  return sent;
}
