import { randomUUID } from 'node:crypto';
import { covers } from '@shared/paths';
import { initAnnex } from '../../annex/init';
import { objectPath, storedKeys } from '../../annex/objects';
import { recordAbsent, recordPresent } from '../../annex/urls';
import { readConfig, setConfig } from '../../git/config';
import { type Dataset, realPath } from '../../model/dataset';
import { childrenOf, readableMember, walkHierarchy } from '../../model/hierarchy';
import type { Member } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import type { Tally } from '../../runtime/tally';
import { uncancellable } from '../../runtime/task';

// A subdataset that was copied with a file manager has the original's annex uuid, so git-annex takes the two for one
// place: a drop in one is recorded for both, and both are dead once one is uninstalled.

/** The installed datasets by annex uuid. One that cannot be read is for the job itself to report. */
async function membersByUuid(top: Dataset): Promise<Map<string, Member[]>> {
  const levels = await walkHierarchy<Member>([{ dataset: top, prefix: '' }], {
    children: (member) => childrenOf(member).catch(() => []),
    enter: readableMember,
  });
  const members = levels.flat();
  const configs = await inParallel(members, ({ dataset }) => readConfig(dataset).catch(() => undefined));
  const byUuid = new Map<string, Member[]>();
  for (const [at, member] of members.entries()) {
    const uuid = configs[at]?.get('annex.uuid');
    if (uuid && !byUuid.get(uuid)?.push(member)) byUuid.set(uuid, [member]);
  }
  return byUuid;
}

export interface Copy extends Member {
  original: Member;
  uuid: string;
}

/** The datasets at or under `paths` that have the annex uuid of another one in the hierarchy. */
export async function copiesUnder(top: Dataset, paths: string[]): Promise<Copy[]> {
  if (paths.length === 0) return [];
  const wanted = new Set(paths);
  return [...(await membersByUuid(top))].flatMap(([uuid, members]) => {
    const original = members.find(({ prefix }) => !covers(wanted, prefix)) ?? members[0];
    if (!original || members.length === 1) return [];
    // Linked work trees are one repository.
    const isApart = ({ dataset }: Member): boolean =>
      realPath(dataset.commonDir) !== realPath(original.dataset.commonDir);
    return members
      .filter((member) => covers(wanted, member.prefix) && isApart(member))
      .map((member) => ({ ...member, original, uuid }));
  });
}

async function giveOwnUuid({ dataset, original, uuid }: Copy): Promise<void> {
  const [own, keys] = [randomUUID(), [...(await storedKeys(dataset))]];
  await setConfig(dataset, { 'annex.uuid': own });
  await initAnnex(dataset);
  await recordPresent(dataset, own, keys);
  await recordAbsent(
    dataset,
    uuid,
    keys.filter((key) => !objectPath(original.dataset, key)),
  );
}

export async function separateCopies(top: Dataset, paths: string[], tally: Tally): Promise<void> {
  for (const copy of await copiesUnder(top, paths))
    await tally.attempt(copy.prefix, async () => {
      await withWriteLock(copy.dataset, () => uncancellable(() => giveOwnUuid(copy)));
      tally.note(
        `${copy.prefix} is a copy of ${copy.original.prefix || 'this dataset'}. git-annex now counts it as a place of its own.`,
      );
    });
}
