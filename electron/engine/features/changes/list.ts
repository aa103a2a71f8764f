import type { Parsed, Result } from '@shared/contract';
import type { Failure } from '@shared/contract/common';
import { joinPath } from '@shared/paths';
import type { Operation } from '@shared/unfinished';
import { unfinishedIn } from '../../git/unfinished';
import { openDataset } from '../../model/dataset';
import { destinationsOf, NOWHERE } from '../../model/status/destination';
import { type Scanned, scanHierarchy } from '../../model/status/status';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { scanCached } from './scan-cache';

const LISTED = 5000;

async function firstChanges(
  dataset: string,
): Promise<{ total: number; members: Scanned[]; unreadable: Failure[] }> {
  let total = 0;
  const tally = new Tally();
  const members = (await scanHierarchy(openDataset(dataset), scanCached, tally)).map((member) => {
    const changes = member.changes.slice(0, Math.max(0, LISTED - total));
    total += member.changes.length;
    return { ...member, changes };
  });
  return { total, members, unreadable: tally.failures };
}

export async function summariseChanges(
  params: Parsed<'changes.summary'>,
): Promise<Result<'changes.summary'>> {
  const { total, members } = await firstChanges(params.dataset);
  return {
    total,
    paths: members.flatMap(({ prefix, changes }) => changes.map(({ path }) => joinPath(prefix, path))),
  };
}

export async function listChanges(params: Parsed<'changes.list'>): Promise<Result<'changes.list'>> {
  const { total, members, unreadable } = await firstChanges(params.dataset);
  const lists = await inParallel(members, async ({ dataset, prefix, changes }) => {
    const destinations = await destinationsOf(dataset, changes);
    return changes.map(({ path, state, subdataset, conflict }) => ({
      path: joinPath(prefix, path),
      state,
      subdataset,
      conflict,
      ...(destinations.get(path) ?? NOWHERE),
    }));
  });
  const unfinished = members.flatMap(({ dataset, prefix, changes }) => {
    const operation: Operation | null =
      unfinishedIn(dataset) ?? (changes.some(({ conflict }) => conflict) ? 'conflicts' : null);
    return operation ? [{ path: prefix, operation }] : [];
  });
  return {
    total,
    changes: lists.flat().sort((a, b) => (a.path < b.path ? -1 : 1)),
    merging: unfinished.filter(({ operation }) => operation === 'merge').map(({ path }) => path),
    ...(unfinished.length > 0 && { unfinished }),
    ...(unreadable.length > 0 && { unreadable }),
  };
}
