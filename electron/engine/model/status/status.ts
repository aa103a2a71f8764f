import type { Parsed, Result } from '@shared/contract';
import { joinPath } from '@shared/paths';
import { offline } from '../../git/inert';
import { inParallel } from '../../runtime/parallel';
import { type Dataset, openDataset } from '../dataset';
import { installedAt, type Member, subdatasetsOf } from '../subdatasets';
import { type Change, scanDataset } from './scan';

/** A dataset of a hierarchy, with its own unsaved changes. */
export interface Scanned extends Member {
  changes: Change[];
  parent?: Scanned;
}

/** The installed subdatasets of a scanned dataset, those that it does not record yet included. */
export async function childrenOf({
  dataset,
  prefix,
  changes,
}: Scanned): Promise<(Member & { path: string })[]> {
  const found = changes.filter(({ subdataset }) => subdataset).map(({ path }) => path);
  return [...new Set([...(await subdatasetsOf(dataset)).keys(), ...found])].flatMap((path) => {
    const child = installedAt(dataset, path);
    return child ? [{ dataset: child, prefix: joinPath(prefix, path), path }] : [];
  });
}

/** Scans `top` and every installed dataset below it, parents first. */
export async function scanHierarchy(
  top: Dataset,
  scan: (dataset: Dataset) => Promise<Change[]> = scanDataset,
): Promise<Scanned[]> {
  let all: Scanned[] = [];
  let level: Scanned[] = [{ dataset: top, prefix: '', changes: [] }];
  while (level.length > 0) {
    all = all.concat(level);
    const below = await inParallel(level, async (parent) => {
      parent.changes = await offline(scan)(parent.dataset);
      return (await childrenOf(parent)).map(({ dataset, prefix }) => ({
        dataset,
        prefix,
        parent,
        changes: [],
      }));
    });
    level = below.flat();
  }
  return all;
}

export async function datasetStatus(params: Parsed<'dataset.status'>): Promise<Result<'dataset.status'>> {
  const states = new Map<string, Change['state']>();
  for (const member of await scanHierarchy(openDataset(params.dataset))) {
    if (params.recursive || !member.parent)
      for (const { path, state } of member.changes) states.set(joinPath(member.prefix, path), state);
    if (member.changes.length === 0) continue;
    for (let inner = member; inner.parent; inner = inner.parent)
      if ((params.recursive || !inner.parent.parent) && !states.has(inner.prefix))
        states.set(inner.prefix, 'modified');
  }
  return {
    changes: [...states].map(([path, state]) => ({ path, state })).sort((a, b) => (a.path < b.path ? -1 : 1)),
  };
}
