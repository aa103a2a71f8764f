import { isWithin, joinPath, parentPath } from '@shared/paths';
import { GITLINK, requireObjects, treeEntries } from '../../git/objects';
import { requireCommit } from '../../git/refs';
import type { Change } from '../../model/lineage/snapshot';
import { addTo } from '../../runtime/groups';
import type { Delivery, Target } from './collect';

export const MODULES = '.gitmodules';

export interface Clash {
  job: number;
  path: string;
  /** The other job; missing if it is the dataset that changed. */
  rival?: number;
}

export function foldersAbove(path: string): string[] {
  const parent = parentPath(path);
  return parent === '' ? [] : [parent, ...foldersAbove(parent)];
}

/** What a job appended to `.gitmodules`; `null` if it did more than that. */
export async function addedModules({ dataset }: Target, { before, after }: Change): Promise<string | null> {
  if (!after) return null;
  const [now = '', old = ''] = (
    await requireObjects(dataset, [after.id, ...(before ? [before.id] : [])])
  ).map(String);
  return now.startsWith(old) ? now.slice(old.length) : null;
}

/** Whether a change is to a subdataset that is merged by itself. */
export function isMergedBelow(
  { prefix }: Target,
  { path, before, after }: Change,
  targets: Target[],
): boolean {
  const whole = joinPath(prefix, path);
  return (
    before?.mode === GITLINK && after?.mode === GITLINK && targets.some((other) => other.prefix === whole)
  );
}

/** Finds the paths that two jobs, or a job and the dataset since, wrote. `alike` has those where the jobs agree. */
export async function findClashes(
  target: Target,
  targets: Target[],
): Promise<{ clashes: Clash[]; alike: string[] }> {
  const entries = await treeEntries(target.dataset, await requireCommit(target.dataset));
  const present = new Map(entries.map(({ path, id }) => [path, id]));
  const folders = new Set(entries.flatMap(({ path }) => foldersAbove(path)));
  const claims = new Map<string, { delivery: Delivery; change: Change }[]>();
  for (const delivery of target.deliveries) {
    for (const change of delivery.changes) {
      const combines = change.path === MODULES && (await addedModules(target, change)) !== null;
      if (!combines && !isMergedBelow(target, change, targets))
        addTo(claims, change.path, { delivery, change });
    }
  }
  const clashes: Clash[] = [];
  const alike: string[] = [];
  const state = ({ after }: Change): string => `${after?.mode} ${after?.id}`;
  for (const [own, writers] of claims) {
    const path = joinPath(target.prefix, own);
    const agree = new Set(writers.map(({ change }) => state(change))).size === 1;
    if (agree && writers.length > 1) alike.push(path);
    for (const { delivery, change } of writers) {
      const { job } = delivery;
      const stays = (file: string): boolean =>
        !delivery.changes.some((one) => one.path === file && !one.after);
      // A file where a folder is needed, or the reverse, clashes as well.
      const above = change.after ? foldersAbove(own) : [];
      const inTheWay = above
        .flatMap((folder) => claims.get(folder) ?? [])
        .find((other) => other.change.after);
      const rival =
        inTheWay ?? (agree ? undefined : writers.find((other) => state(other.change) !== state(change)));
      const blocked =
        above.some((folder) => present.has(folder) && stays(folder)) ||
        (!!change.after &&
          folders.has(own) &&
          entries.some((entry) => isWithin(entry.path, own) && stays(entry.path)));
      if (rival)
        clashes.push({ job, path, rival: rival.delivery.job }, { job: rival.delivery.job, path, rival: job });
      else if (blocked || ![change.before?.id, change.after?.id].includes(present.get(own)))
        clashes.push({ job, path });
    }
  }
  return { clashes, alike };
}
