import type { Parsed, Result } from '@shared/contract';
import type { Failure } from '@shared/contract/common';
import type { Difference } from '@shared/contract/history';
import { LadingError, toProblem } from '@shared/errors';
import { joinPath } from '@shared/paths';
import { describeFiles } from '../../annex/tracked-files';
import { GITLINK, type GitEntry } from '../../git/objects';
import type { TreeChange } from '../../git/raw-diff';
import { diffTrees } from '../../git/trees';
import type { Dataset } from '../../model/dataset';
import { enterLink, openRepository, type Revision, revisionOf } from '../../model/revision';
import { stateOf } from '../../model/status/change-state';
import { inParallel } from '../../runtime/parallel';
import { throwIfCancelled } from '../../runtime/task';
import { renamesBetween } from './renames';

/** Two commits of one dataset; `null` where it was not part of its superdataset. */
type Pair = [from: Revision | null, to: Revision | null];

interface Walk {
  recursive?: boolean;
  sizes?: boolean;
  unread: Failure[];
}

const isLink = (entry: GitEntry | null): entry is GitEntry => entry?.mode === GITLINK;

/** By blob id. A blob that a partial clone lacks has none. */
async function sizesIn(dataset: Dataset, changes: TreeChange[]): Promise<Map<string, number | null>> {
  const blobs = changes.flatMap(({ before, after }) =>
    [before, after].filter((one) => one !== null && one.mode !== GITLINK),
  ) as GitEntry[];
  const files = await describeFiles(dataset, blobs, () => {});
  return new Map(blobs.map(({ id }, at) => [id, files[at]?.size ?? null]));
}

async function inside(
  [from, to]: Pair,
  { before, after }: TreeChange,
  path: string,
  walk: Walk,
): Promise<Difference[]> {
  const enter = async (parent: Revision | null, link: GitEntry | null): Promise<Revision | null> => {
    const entered = parent && isLink(link) ? await enterLink(parent, link) : null;
    if (entered instanceof LadingError) throw entered;
    return entered;
  };
  try {
    const pair: Pair = [await enter(from, before), await enter(to, after)];
    if (!pair[0] || !pair[1] || pair[0].dataset.root === pair[1].dataset.root)
      return await between(pair, walk);
    return [...(await between([pair[0], null], walk)), ...(await between([null, pair[1]], walk))];
  } catch (error) {
    throwIfCancelled();
    walk.unread.push({ path, ...toProblem(error) });
    return [];
  }
}

async function between(pair: Pair, walk: Walk): Promise<Difference[]> {
  const [from, to] = pair;
  const { dataset, prefix } = (to ?? from) as Revision;
  const all = await diffTrees(dataset, from?.commit ?? null, to?.commit ?? null);
  const renames =
    from && to ? await renamesBetween(dataset, from.commit, to.commit, all) : new Map<string, string>();
  const sources = new Set(renames.values());
  const earlier = new Map(
    all.filter(({ path }) => sources.has(path)).map(({ path, before }) => [path, before]),
  );
  const sizes = walk.sizes ? await sizesIn(dataset, all) : null;
  const sizeOf = (entry?: GitEntry | null): number | null => (entry ? (sizes?.get(entry.id) ?? null) : 0);
  const changes = all.filter(({ path }) => !sources.has(path));
  const own = changes.map((change): Difference => {
    const source = renames.get(change.path);
    const isSubdataset = isLink(change.after ?? change.before);
    const before = source === undefined ? change.before : earlier.get(source);
    return {
      path: joinPath(prefix, change.path),
      state: source === undefined ? (stateOf(change) as Difference['state']) : 'renamed',
      ...(source !== undefined && { from: joinPath(from?.prefix ?? '', source) }),
      ...(isSubdataset && { subdataset: true }),
      ...(sizes && !isSubdataset && { sizes: [sizeOf(before), sizeOf(change.after)] }),
    };
  });
  // A subdataset that only moved holds what it held.
  const links = changes.filter(
    ({ path, before, after }) => (isLink(before) || isLink(after)) && !renames.has(path),
  );
  const below = await inParallel(walk.recursive ? links : [], (link) =>
    inside(pair, link, joinPath(prefix, link.path), walk),
  );
  return own.concat(below.flat());
}

export async function compareRevisions(
  params: Parsed<'history.compare'>,
): Promise<Result<'history.compare'>> {
  const dataset = openRepository(params.dataset);
  const from = params.from === null ? null : await revisionOf(dataset, params.from);
  const to = await revisionOf(dataset, params.to);
  const walk: Walk = { ...params, unread: [] };
  const byPath = (a: { path: string }, b: { path: string }): number =>
    a.path < b.path ? -1 : Number(a.path > b.path);
  const changes = (await between([from, to], walk)).sort(byPath);
  return {
    changes: changes.slice(0, params.limit),
    total: changes.length,
    from: from?.commit ?? null,
    to: to.commit,
    ...(walk.unread.length > 0 && { unread: walk.unread.sort(byPath) }),
  };
}
