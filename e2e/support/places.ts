import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Config, readConfig } from '../../electron/engine/git/config';
import { openDataset } from '../../electron/engine/model/dataset';
import { openPlace } from '../../electron/engine/model/places/open/open';
import { readSiblings, WEB_UUID } from '../../electron/engine/model/siblings/siblings';
import { scratch } from './sandbox';

/** The place behind a sibling, or `web`, as if the dataset had these further settings. */
export async function placeIn(root, name, keys, settings = {}, side: 'read' | 'push' = 'read') {
  const dataset = openDataset(root);
  const more = Object.entries<string>(settings).map(([key, value]) => ({ key, value }));
  const config = new Config([...(await readConfig(dataset)).settings, ...more]);
  const siblings = await readSiblings(dataset, config);
  const sibling = siblings.all.find((one) => one.name === name);
  const holder = siblings.holder(sibling?.uuid ?? WEB_UUID);
  const place = await openPlace({ dataset, config, holder, sibling, keys, side });
  onTestFinished(() => place?.close());
  return place;
}

/** For a place that needs no list of keys; `null` if Lading leaves the sibling to git-annex. */
export const placeOfSibling = (root, name, side: 'read' | 'push' = 'read') =>
  placeIn(root, name, [], {}, side);

export async function textFrom(place, key, file = join(scratch(), 'file')) {
  await place.get(key, file, () => {});
  return readFileSync(file, 'utf8');
}
