import { atSource, type SourceProblem } from '@shared/errors';
import { isReachable } from '../../model/copies/copy';
import { otherHolders } from '../../model/copies/locations';
import type { Dataset } from '../../model/dataset';
import { holdsHistory } from '../../model/siblings/configured';
import { type Holder, isEnabled, readSiblings, type Sibling } from '../../model/siblings/siblings';
import { throwIfCancelled } from '../../runtime/task';
import { enableAgain, fetchLocations, isGitType, wasLeftDisabled } from './auto-enable';
import { mayBeCutOff, reconnect, type Wanted } from './reconnect';

const isUsable = (holder: Holder): boolean =>
  isReachable(holder) &&
  (holder.siblings.length === 0 || holder.siblings.some((one) => isEnabled(one) && !one.annexIgnore));

async function wantedFrom(dataset: Dataset, keys: string[]): Promise<Wanted & { all: Sibling[] }> {
  const siblings = await readSiblings(dataset);
  const logged = [...(await otherHolders(dataset, keys, siblings)).values()];
  const holders = new Set(logged.flat());
  return {
    all: siblings.all,
    uuids: new Set([...holders].map(({ uuid }) => uuid)),
    hasStranger: [...holders].some((holder) => !isReachable(holder)),
    isStranded: logged.some((its) => !its.some(isUsable)),
  };
}

/**
 * Makes usable the siblings that may hold these keys and that an earlier failure has left unusable, and returns why
 * each of the rest still is. Where nothing is amiss it only reads the list of siblings. The caller holds the write
 * lock, has called `ensureAnnex`, and reads siblings and locations only afterwards.
 */
export async function prepareSources(dataset: Dataset, keys: string[]): Promise<SourceProblem[]> {
  const { all } = await readSiblings(dataset);
  if (!all.some((one) => mayBeCutOff(one, all) || wasLeftDisabled(one, all) || isGitType(one))) return [];
  const problems = new Map<string, SourceProblem>();
  let wanted = await wantedFrom(dataset, keys);
  /** `mend` returns whether it has changed anything. */
  const each = async (siblings: Sibling[], mend: (sibling: Sibling) => Promise<boolean>): Promise<void> => {
    let changed = false;
    for (const sibling of siblings.filter(({ name }) => !problems.has(name))) {
      try {
        changed = (await mend(sibling)) || changed;
      } catch (error) {
        throwIfCancelled();
        problems.set(sibling.name, atSource(sibling.name, error));
      }
    }
    if (changed) wanted = await wantedFrom(dataset, keys);
  };
  const enable = (): Promise<void> =>
    each(
      wanted.all.filter((one) => wasLeftDisabled(one, wanted.all)),
      async (one) =>
        (wanted.uuids.has(one.uuid ?? '') || (isGitType(one) && wanted.isStranded)) &&
        enableAgain(dataset, one),
    );
  const tried = new Set<string>();
  const probe = (): Promise<void> =>
    each(
      wanted.all.filter((one) => mayBeCutOff(one, wanted.all) && !tried.has(one.name)),
      async (one) => {
        const changed = await reconnect(dataset, one, wanted);
        if (changed) tried.add(one.name);
        return changed;
      },
    );
  await enable();
  await probe();
  if (wanted.isStranded) {
    // Such a repository may have received content that no log of ours tells of yet.
    const names = new Set(wanted.all.flatMap((one) => (isGitType(one) ? [one.name] : [])));
    await each(
      wanted.all.filter((one) => holdsHistory(one) && names.has(one.name)),
      (one) => fetchLocations(dataset, one),
    );
    await enable();
    await probe();
  }
  return [...problems.values()];
}

/** For a job that counts copies and gets none: only heals the siblings that were cut off with an `annex-ignore`. */
export async function healIgnored(dataset: Dataset, keys: string[], all: Sibling[]): Promise<void> {
  const ignored = all.filter((one) => one.annexIgnore && !one.uuid && mayBeCutOff(one, all));
  if (ignored.length === 0) return;
  const wanted = await wantedFrom(dataset, keys);
  for (const sibling of ignored) await reconnect(dataset, sibling, wanted).catch(throwIfCancelled);
}
