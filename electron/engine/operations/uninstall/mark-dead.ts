import { join, relative } from 'node:path';
import { parseUuidLog } from '../../annex/logs';
import { setTrust } from '../../annex/trust';
import { setConfig } from '../../git/config';
import { readObjects } from '../../git/objects';
import { type Dataset, openDataset } from '../../model/dataset';
import { type Clone, readClone } from '../../model/siblings/clone';
import { absoluteAddresses, type GitSibling, holdsHistory } from '../../model/siblings/configured';
import { ANNEX_BRANCH } from '../../model/siblings/refspecs';
import type { Tally } from '../../runtime/tally';
import { withoutAskingAgain } from '../../system/guard';
import { sendHistory } from '../push/push-history';
import { goesAlong, type Inspection } from './losses';

/** The siblings whose logs name a clone, with their refs. */
async function siblingsThatKnow({
  clone,
  history,
}: Inspection): Promise<[GitSibling, Map<string, string>][]> {
  const uuid = clone.config.get('annex.uuid');
  if (!uuid) return [];
  const siblings = history.flatMap(({ sibling, refs }): [GitSibling, Map<string, string>][] =>
    refs.has(ANNEX_BRANCH) ? [[sibling, refs]] : [],
  );
  const logs = await readObjects(
    clone.dataset,
    siblings.map(([, refs]) => `${refs.get(ANNEX_BRANCH)}:uuid.log`),
  );
  return siblings.filter((_, index) => parseUuidLog(logs[index]?.toString()).has(uuid));
}

/** A clone that has moved to `root`. The relative addresses of its siblings are made to hold there. */
async function reopened({ dataset, config }: Clone, root: string): Promise<Dataset> {
  const moved = openDataset(root);
  await setConfig(moved, absoluteAddresses(dataset, config));
  return moved;
}

/**
 * Siblings whose logs name a clone would go on counting its copies, unless they learn that it is gone. They must not
 * learn it of a clone that stays, so call this before deleting `folder`, and what it returns once that is beyond recall,
 * with the place where the folder is by then.
 */
export async function prepareMarkingDead(
  inspection: Inspection,
  folder: string,
  tally: Tally,
): Promise<(movedTo: string) => Promise<void>> {
  const { clone, dataset, prefix } = inspection;
  const siblings = await siblingsThatKnow(inspection);
  const tell = async (readied: () => Promise<Clone>): Promise<void> => {
    const now = siblings.length > 0 ? await readied().catch(() => undefined) : undefined;
    for (const [{ name }, refs] of siblings) {
      const sibling = now?.siblings.get(name);
      const sent =
        now && holdsHistory(sibling) && (await sendHistory(now, sibling, [], refs).catch(() => undefined));
      if (!sent || sent.refused.length > 0)
        tally.note(
          `${name} could not be told that this clone of ${prefix} is gone, and may still list it as a copy.`,
        );
    }
  };
  if (!goesAlong(dataset, [folder])) {
    await tell(() => readClone(dataset));
    return async () => {};
  }
  const declareDead = async (movedTo: string): Promise<Clone> => {
    const moved = await reopened(clone, join(movedTo, relative(folder, dataset.root)));
    await setTrust(moved, 'here', 'dead');
    return readClone(moved);
  };
  // The clone was trusted under its own name, when it was locked.
  return (movedTo) => withoutAskingAgain(() => tell(() => declareDead(movedTo)));
}
