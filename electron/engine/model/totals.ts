import type { Rollup } from '@shared/contract/tree';
import { isWithin } from '@shared/paths';
import { presenceOf } from '../annex/objects';
import { inParallel } from '../runtime/parallel';
import { totalsOf } from './census';
import type { Dataset } from './dataset';
import { trackedFiles } from './inventory';
import { installedAt, subdatasetPaths } from './subdatasets';

export function emptyRollup(): Rollup {
  return {
    annexed: { files: 0, bytes: 0 },
    here: { files: 0, bytes: 0 },
    inGit: { files: 0, bytes: 0 },
    subdatasets: { total: 0, installed: 0 },
  };
}

export function addTo(sum: Rollup, part: Rollup): void {
  for (const group of ['annexed', 'here', 'inGit'] as const) {
    sum[group].files += part[group].files;
    sum[group].bytes += part[group].bytes;
  }
  sum.subdatasets.total += part.subdatasets.total;
  sum.subdatasets.installed += part.subdatasets.installed;
}

interface Visit {
  dataset: Dataset;
  folder: string;
  /** The rollup that everything counts towards, or the one for each path. */
  into: Rollup | ((path: string, isFile: boolean) => Rollup);
}

function bucketFor({ into }: Visit, path: string, isFile: boolean): Rollup {
  return typeof into === 'function' ? into(path, isFile) : into;
}

async function countFiles(visit: Visit): Promise<void> {
  const { dataset, folder, into } = visit;
  if (folder === '' && typeof into !== 'function')
    return addTo(into, { ...emptyRollup(), ...(await totalsOf(dataset)) });
  const files = await trackedFiles(dataset, [folder]);
  const isHere = await presenceOf(dataset, files);
  for (const { path, key, size } of files) {
    const sum = bucketFor(visit, path, true);
    const amounts = key === null ? [sum.inGit] : isHere(key) ? [sum.annexed, sum.here] : [sum.annexed];
    for (const amount of amounts) {
      amount.files++;
      amount.bytes += size ?? 0;
    }
  }
}

/** Counts one dataset's part, and returns its installed subdatasets. */
async function count(visit: Visit): Promise<Visit[]> {
  const [paths] = await Promise.all([subdatasetPaths(visit.dataset), countFiles(visit)]);
  return paths.flatMap((path) => {
    if (!isWithin(path, visit.folder)) return [];
    const into = bucketFor(visit, path, false);
    const child = installedAt(visit.dataset, path);
    into.subdatasets.total++;
    if (!child) return [];
    into.subdatasets.installed++;
    return [{ dataset: child, folder: '', into }];
  });
}

export async function countHierarchy(top: Visit, recursive: boolean): Promise<void> {
  let level = await count(top);
  while (recursive && level.length > 0) level = (await inParallel(level, count)).flat();
}
