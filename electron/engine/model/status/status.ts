import { joinPath } from '@shared/paths';
import type { Tally } from '../../runtime/tally';
import type { Dataset } from '../dataset';
import {
  type Child,
  childrenOf,
  installedMember,
  isRefusedByGit,
  memberOrFailure,
  walkHierarchy,
} from '../hierarchy';
import type { Member } from '../subdatasets';
import { type Change, scanDataset } from './scan';

/** A dataset of a hierarchy, with its own unsaved changes. */
export interface Scanned extends Member {
  changes: Change[];
  parent?: Scanned;
}

/** The children of a scanned dataset, those that it does not record yet included. */
export function scannedChildren(scanned: Scanned, under?: Iterable<string>): Promise<Child[]> {
  const unsaved = scanned.changes.filter(({ subdataset }) => subdataset).map(({ path }) => path);
  return childrenOf(scanned, { under, unsaved });
}

/** Scans `top` and every installed dataset below it, parents first. One that cannot be read is an error, or goes to `tally`. */
export async function scanHierarchy(
  top: Dataset,
  scan: (dataset: Dataset) => Promise<Change[]> = scanDataset,
  tally?: Tally,
): Promise<Scanned[]> {
  const refused = new Set<Scanned>();
  const levels = await walkHierarchy<Scanned>([{ dataset: top, prefix: '', changes: [] }], {
    async visit(member) {
      try {
        member.changes = await scan(member.dataset);
      } catch (error) {
        if (!tally || !isRefusedByGit(member, error)) throw error;
        tally.fail(member.prefix, error);
        refused.add(member);
      }
    },
    children: async (member) => (refused.has(member) ? [] : scannedChildren(member)),
    enter(child, parent) {
      const member = tally ? memberOrFailure(child, tally) : installedMember(child);
      return member && { ...member, parent, changes: [] };
    },
  });
  return levels.flat();
}

/** The state of each unsaved path. A subdataset with anything unsaved in it is modified, and only `recursive` lists what. */
export async function unsavedStates(
  top: Dataset,
  recursive = false,
): Promise<{ path: string; state: Change['state'] }[]> {
  const states = new Map<string, Change['state']>();
  for (const member of await scanHierarchy(top)) {
    if (recursive || !member.parent)
      for (const { path, state } of member.changes) states.set(joinPath(member.prefix, path), state);
    if (member.changes.length === 0) continue;
    for (let inner = member; inner.parent; inner = inner.parent)
      if ((recursive || !inner.parent.parent) && !states.has(inner.prefix))
        states.set(inner.prefix, 'modified');
  }
  return [...states].map(([path, state]) => ({ path, state })).sort((a, b) => (a.path < b.path ? -1 : 1));
}
