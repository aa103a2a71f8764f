import { dirname, join } from 'node:path';
import { LadingError } from '@shared/errors';
import { covers, isWithin, joinPath, relativeTo } from '@shared/paths';
import { readIndex } from '../../git/index-file';
import { overlookedFiles } from '../../git/ls-files';
import { inParallel } from '../../runtime/parallel';
import type { Tally } from '../../runtime/tally';
import { entryAt } from '../../system/files';
import { type Dataset, datasetAround, pathIn } from '../dataset';
import { memberOrFailure } from '../hierarchy';
import { type Location, locate, noSuchPath, notInstalled } from '../locate';
import { scanDataset } from './scan';
import { type Scanned, scannedChildren } from './status';

export interface Chosen extends Scanned {
  parent?: Chosen;
  depth: number;
  /** What was asked for here; none in a dataset that only lies on the way. */
  paths: Set<string>;
}

/** The place of a subdataset in the dataset that holds it. */
function placeAbove(top: Dataset, { dataset }: Pick<Location, 'dataset'>): Location {
  const parent = datasetAround(dirname(dataset.root)) ?? top;
  return { dataset: parent, prefix: pathIn(top, parent.root), path: pathIn(parent, dataset.root) };
}

/** Locates a path as an entry of the dataset that lists it: a subdataset's root is an entry of its parent. */
export async function locateEntry(top: Dataset, typed: string): Promise<Location> {
  const at = await locate(top, typed);
  if (at.missing && at.path !== at.missing.path)
    throw notInstalled(top, joinPath(at.prefix, at.missing.path));
  if (at.path === '' && at.prefix === '')
    throw new LadingError('bad-path', 'That is the dataset itself. Name something in it.');
  return at.path === '' ? placeAbove(top, at) : at;
}

/**
 * The unsaved changes that a selection covers, by dataset, with every dataset on the way from the top.
 * Unlike other selections it may name deleted paths. Those that cannot be used fail in `tally`.
 */
export async function selectChanges(
  top: Dataset,
  { paths = [''], recursive }: { paths?: string[]; recursive?: boolean },
  tally: Tally,
): Promise<Chosen[]> {
  const byRoot = new Map<string, Chosen>();
  const include = ({ dataset, prefix }: Pick<Location, 'dataset' | 'prefix'>): Chosen => {
    const known = byRoot.get(dataset.root);
    if (known) return known;
    const parent = prefix === '' ? undefined : include(placeAbove(top, { dataset }));
    const chosen: Chosen = {
      dataset,
      prefix,
      parent,
      depth: (parent?.depth ?? -1) + 1,
      paths: new Set(),
      changes: [],
    };
    byRoot.set(dataset.root, chosen);
    return chosen;
  };
  const absent: [Chosen, string][] = [];
  for (const typed of paths) {
    await tally.attempt(typed, async () => {
      let at = await locate(top, typed);
      if (at.missing && at.path !== at.missing.path)
        throw notInstalled(top, joinPath(at.prefix, at.missing.path));
      if (at.path === '' && at.prefix !== '' && !recursive && !typed.endsWith('/')) at = placeAbove(top, at);
      include(at).paths.add(at.path);
      if (!entryAt(join(at.dataset.root, at.path))) absent.push([include(at), at.path]);
    });
  }
  for (let depth = 0; ; depth++) {
    const level = [...byRoot.values()].filter((chosen) => chosen.depth === depth);
    if (level.length === 0) break;
    await inParallel(level, (chosen) =>
      tally.attempt(chosen.prefix, async () => {
        chosen.changes = await scanDataset(chosen.dataset, [...chosen.paths]);
        for (const child of recursive ? await scannedChildren(chosen, chosen.paths) : []) {
          const member = memberOrFailure(child, tally);
          if (member) include(member).paths.add('');
        }
      }),
    );
  }
  const changed = new Set(
    [...byRoot.values()].flatMap(({ prefix, changes }) => changes.map(({ path }) => joinPath(prefix, path))),
  );
  for (const [{ prefix, changes }, path] of absent) {
    const full = joinPath(prefix, path);
    if (!changed.has(full) && !changes.some((change) => isWithin(change.path, path)))
      tally.fail(full, noSuchPath(full));
  }
  return [...byRoot.values()];
}

/** The path of a chosen dataset in its parent. */
export function pathInParent({ prefix, parent }: Scanned): string {
  return relativeTo(prefix, parent?.prefix ?? '');
}

/** The chosen files on disk for which git reports no change, since they are marked assume-unchanged or skip-worktree. */
export async function overlookedIn({ dataset, paths }: Pick<Chosen, 'dataset' | 'paths'>): Promise<string[]> {
  if (paths.size === 0 || !(await readIndex(dataset)).mayOverlook) return [];
  return (await overlookedFiles(dataset)).filter(
    (path) => covers(paths, path) && entryAt(join(dataset.root, path)),
  );
}
