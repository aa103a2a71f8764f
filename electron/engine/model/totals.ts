import type { Rollup } from '@shared/contract/tree';
import { LadingError } from '@shared/errors';
import { isWithin, relativeTo } from '@shared/paths';
import { presenceOf } from '../annex/objects';
import { inParallel } from '../runtime/parallel';
import { throwIfCancelled } from '../runtime/task';
import { totalsOf } from './census';
import type { Dataset } from './dataset';
import { type Child, childrenOf, isRefusedByGit, readableMember, walkHierarchy } from './hierarchy';
import { filesUnder, type Inventory, inventoryAt, trackedFiles } from './inventory';
import { enterLink, type Revision } from './revision';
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

/** The rollup that everything counts towards, or the one for each path. */
type Into = Rollup | ((path: string, isFile: boolean) => Rollup);

interface Visit extends Member {
  folder: string;
  into: Into;
  /** Counting its files has shown that it has no subdataset. */
  isLeaf?: boolean;
}

function bucketFor({ into }: { into: Into }, path: string, isFile: boolean): Rollup {
  return typeof into === 'function' ? into(path, isFile) : into;
}

async function countFiles(visit: Visit): Promise<void> {
  const { dataset, folder, into } = visit;
  if (folder === '' && typeof into !== 'function') {
    const { gitlinks, ...totals } = await totalsOf(dataset);
    visit.isLeaf = gitlinks === 0;
    return addRollup(into, { ...emptyRollup(), ...totals });
  }
  await addFiles(dataset, await trackedFiles(dataset, [folder]), into);
}

async function addFiles(dataset: Dataset, files: Inventory, into: Into): Promise<void> {
  const isHere = await presenceOf(dataset, files);
  for (const { path, key, size } of files) {
    const sum = bucketFor({ into }, path, true);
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

/** As `countHierarchy`, at a revision. A subdataset whose recorded commit cannot be read counts as not installed. */
export async function countRevision(at: Revision, folder: string, into: Into): Promise<void> {
  const { files, gitlinks } = await inventoryAt(at.dataset, at.commit);
  await addFiles(at.dataset, filesUnder(files, folder), into);
  await inParallel(
    gitlinks.filter(({ path }) => isWithin(path, folder)),
    async (link) => {
      const sum = bucketFor({ into }, link.path, false);
      sum.subdatasets.total++;
      const inner = await enterLink(at, link).catch(throwIfCancelled);
      if (!inner || inner instanceof LadingError) return;
      sum.subdatasets.installed++;
      await countRevision(inner, '', sum);
    },
  );
}

export interface Rollups {
  total: Rollup;
  children: (Rollup & { name: string })[];
}

/** The totals of `folder` and of each folder and subdataset in it, of what `count` finds. */
export async function rollUpBy(folder: string, count: (into: Into) => Promise<void>): Promise<Rollups> {
  const total = emptyRollup();
  const children = new Map<string, Rollup>();
  await count((path, isFile) => {
    const inner = relativeTo(path, folder);
    const cut = inner.indexOf('/');
    if (cut < 0 && isFile) return total;
    const name = cut < 0 ? inner : inner.slice(0, cut);
    const child = children.get(name) ?? emptyRollup();
    children.set(name, child);
    return child;
  });
  for (const child of children.values()) addRollup(total, child);
  return { total, children: [...children].map(([name, child]) => ({ name, ...child })) };
}
