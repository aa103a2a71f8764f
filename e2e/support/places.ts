import { onTestFinished } from 'vitest';
import { readConfig } from '../../electron/engine/git/config';
import { workTreeAt } from '../../electron/engine/git/repository';
import { openPlace } from '../../electron/engine/model/places/open/open';
import { readSiblings } from '../../electron/engine/model/siblings/siblings';

/** The place by which Lading reaches a sibling's content itself; `null` if it leaves that to git-annex. */
export async function placeOfSibling(root, name, side: 'read' | 'push' = 'read') {
  const dataset = workTreeAt(root);
  const config = await readConfig(dataset);
  const siblings = await readSiblings(dataset, config);
  const sibling = siblings.all.find((one) => one.name === name);
  const holder = siblings.holder(sibling.uuid);
  const place = await openPlace({ dataset, config, holder, sibling, keys: [], side });
  onTestFinished(() => place?.close());
  return place;
}
