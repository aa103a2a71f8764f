import type { Rollup } from '@shared/contract/tree';
import { presenceOf } from '../annex/objects';
import { totalsOf } from './census';
import { type Child, childrenOf, isRefusedByGit, readableMember, walkHierarchy } from './hierarchy';
import { trackedFiles } from './inventory';
import type { Member } from './subdatasets';

export function emptyRollup(): Rollup {
  return {
    annexed: { files: 0, bytes: 0 },
    here: { files: 0, bytes: 0 },
    inGit: { files: 0, bytes: 0 },
    subdatasets: { total: 0, installed: 0 },
  };
}

export function addRollup(sum: Rollup, part: Rollup): void {
  for (const group of ['annexed', 'here', 'inGit'] as const) {
    sum[group].files += part[group].files;
    sum[group].bytes += part[group].bytes;
  }
  sum.subdatasets.total += part.subdatasets.total;
  sum.subdatasets.installed += part.subdatasets.installed;
}

interface Visit extends Member {
  folder: string;
  /** The rollup that everything counts towards, or the one for each path. */
  into: Rollup | ((path: string, isFile: boolean) => Rollup);
  /** Counting its files has shown that it has no subdataset. */
  isLeaf?: boolean;
}

function bucketFor({ into }: Visit, path: string, isFile: boolean): Rollup {
  return typeof into === 'function' ? into(path, isFile) : into;
}

async function countFiles(visit: Visit): Promise<void> {
  const { dataset, folder, into } = visit;
  if (folder === '' && typeof into !== 'function') {
    const { gitlinks, ...totals } = await totalsOf(dataset);
    visit.isLeaf = gitlinks === 0;
    return addRollup(into, { ...emptyRollup(), ...totals });
  }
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

/** A subdataset that cannot be read counts as not installed, so that no folder with one looks complete. */
function countChild(child: Child, parent: Visit): Visit | undefined {
  const into = bucketFor(parent, child.path, false);
  const member = readableMember(child);
  into.subdatasets.total++;
  if (member) into.subdatasets.installed++;
  return member && { ...member, folder: '', into };
}

export async function countHierarchy(top: Omit<Visit, 'prefix'>, recursive: boolean): Promise<void> {
  await walkHierarchy<Visit>([{ ...top, prefix: '' }], {
    visit: (visit) =>
      countFiles(visit).catch((error) => {
        if (!isRefusedByGit(visit, error)) throw error;
        bucketFor(visit, '', false).subdatasets.installed--;
        visit.isLeaf = true;
      }),
    children: async (visit) => (visit.isLeaf ? [] : childrenOf(visit, { under: [visit.folder] })),
    enter(child, parent) {
      const below = countChild(child, parent);
      return recursive ? below : undefined;
    },
  });
}
