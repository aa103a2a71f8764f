import type { Result } from '@shared/contract';
import type { Rollup } from '@shared/contract/tree';
import { baseName, parentPath } from '@shared/paths';
import { oncePerAnswer } from '../engine/derived';
import { cached, type QueryOptions, queryOf } from '../engine/query-cache';
import { useCached } from '../engine/use-query';

type Rollups = Result<'tree.rollups'>;

const byName = oncePerAnswer(
  ({ children }: Rollups) => new Map(children.map((child) => [child.name, child])),
);

/** A folder's totals are in the answer about its parent. Files keeps those of its open folders up to date. */
export function rollupsAround(dataset: string, path: string): QueryOptions<Rollups> {
  return queryOf('tree.rollups', { dataset, path: parentPath(path) });
}

function pick(rollups: Rollups | undefined, path: string): Rollup | undefined {
  return path === '' ? rollups?.total : rollups && byName(rollups).get(baseName(path));
}

/** The totals of a folder or a subdataset, or with '' of the dataset, if they have been counted. */
export function rollupOf(dataset: string, path: string): Rollup | undefined {
  return pick(cached(rollupsAround(dataset, path))?.data, path);
}

export function useRollup(dataset: string, path: string): Rollup | undefined {
  return useCached(rollupsAround(dataset, path), ({ data }) => pick(data, path));
}
