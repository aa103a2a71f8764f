import { annexJson, ensureAnnex, recordText } from '../../annex/annex';
import { objectPath } from '../../annex/objects';
import { type Holding, keysOf } from '../../model/copies/holdings';
import type { Dataset } from '../../model/dataset';
import { distrust } from '../../model/siblings/distrust';

/** Drops by key what git-annex can verify elsewhere, not counting the uuids in `deletedAlong`. Returns why each other key stayed. */
export async function dropKeys(
  dataset: Dataset,
  holdings: Holding[],
  deletedAlong: string[] = [],
): Promise<Map<string, string>> {
  if (holdings.length === 0) return new Map();
  await ensureAnnex(dataset);
  const places = holdings.flatMap(({ copies }) => copies).filter(({ uuid }) => !deletedAlong.includes(uuid));
  const { records } = await annexJson(
    dataset,
    ['drop', ...distrust(places), ...deletedAlong.map((uuid) => `--untrust=${uuid}`), '--batch-keys', '-z'],
    { input: keysOf(holdings).join('\0') },
  );
  const said = new Map(records.map((record) => [record.key, recordText(record)]));
  return new Map(
    keysOf(holdings).flatMap((key) => (objectPath(dataset, key) ? [[key, said.get(key) ?? '']] : [])),
  );
}
