import { setImmediate as breathe } from 'node:timers/promises';
import type { Parsed, Result } from '@shared/contract';
import type { Amount, Failure } from '@shared/contract/common';
import type { FolderHit, Hit } from '@shared/contract/search';
import { toProblem } from '@shared/errors';
import { joinPath } from '@shared/paths';
import { objectPath } from '../../annex/objects';
import { openDataset } from '../../model/dataset';
import { type Child, childrenOf, isRefusedByGit, memberOrNamed, walkHierarchy } from '../../model/hierarchy';
import type { Member } from '../../model/subdatasets';
import { throwIfCancelled } from '../../runtime/task';
import { type Catalogue, withCatalogue } from './catalogue';
import type { ListedFile } from './listing';
import { bestPossibleRank, fileRanks, folderRanks, matchFiles, mayMatchFolders, RANKS } from './match';
import { fold, parseQuery, type Query } from './query';
import { wasSearched } from './stored-listings';

/** Each pause lets other work take its turn, such as the counting of totals, so there are few. */
const BREATHE_MS = 400;

/** Catalogues that are in memory never wait, and the next keystroke must be heard. */
function pauser(): () => Promise<void> {
  let breathedAt = performance.now();
  return async () => {
    if (performance.now() - breathedAt < BREATHE_MS) return;
    await breathe();
    breathedAt = performance.now();
    throwIfCancelled();
  };
}

interface Searched<T> {
  /** Parents before their children. */
  found: T[];
  subdatasets: Child[];
  unreadable: Failure[];
}

async function searchEach<T>(
  root: string,
  search: (catalogue: Catalogue, member: Member) => Promise<T>,
): Promise<Searched<T>> {
  const results = new Map<Member, T>();
  const subdatasets: Child[] = [];
  const unreadable: Failure[] = [];
  const pause = pauser();
  const children = async (member: Member): Promise<Child[]> => {
    await pause();
    try {
      return await withCatalogue(member, async (catalogue) => {
        results.set(member, await search(catalogue, member));
        return childrenOf(member, { gitlinks: catalogue.listing.gitlinks });
      });
    } catch (error) {
      if (!isRefusedByGit(member, error)) throw error;
      unreadable.push({ path: member.prefix, ...toProblem(error) });
      return [];
    }
  };
  const enter = (child: Child): Member | undefined => {
    subdatasets.push(child);
    return memberOrNamed(child, unreadable);
  };
  const levels = await walkHierarchy([{ dataset: openDataset(root), prefix: '' }], { children, enter });
  const searched = levels.flat().filter((member) => results.has(member));
  return { found: searched.map((member) => results.get(member) as T), subdatasets, unreadable };
}

/** The first `wanted[rank]` files of each rank. */
async function bestFiles(catalogue: Catalogue, query: Query, wanted: number[]): Promise<ListedFile[][]> {
  const ranked = wanted.map((): number[] => []);
  const rankOf = fileRanks(catalogue, query);
  for (const index of await matchFiles(catalogue, query)) {
    const rank = rankOf(index);
    if ((ranked[rank]?.length ?? 0) < (wanted[rank] ?? 0)) ranked[rank]?.push(index);
  }
  return ranked.map((indices) => catalogue.files(indices));
}

function hitOf({ dataset, prefix }: Member, { path, size, key }: ListedFile): Hit {
  return {
    path: joinPath(prefix, path),
    size,
    content: key === null ? 'git' : objectPath(dataset, key) ? 'here' : 'absent',
  };
}

interface Counted extends Amount {
  member: Member;
  bestPossible: number;
}

function count(catalogue: Catalogue, member: Member, query: Query, indices: Uint32Array): Counted {
  const { sizes } = catalogue.listing;
  let bytes = 0;
  for (let at = 0; at < indices.length; at++) bytes += sizes[indices[at] as number] || 0;
  const bestPossible = indices.length > 0 ? bestPossibleRank(catalogue, query) : RANKS;
  return { member, files: indices.length, bytes, bestPossible };
}

/** Searches again those datasets that may better the hits so far. The others are never ranked, and need not stay in memory. */
async function bestHits(found: Counted[], query: Query, limit: number): Promise<Hit[]> {
  const best = Array.from({ length: RANKS }, (): [Member, ListedFile][] => []);
  const pause = pauser();
  for (const { member, bestPossible } of found) {
    let room = limit;
    const wanted = best.map(({ length }) => {
      room -= length;
      return Math.max(0, room);
    });
    if (!wanted[bestPossible]) continue;
    await pause();
    const ranked = await withCatalogue(member, (catalogue) => bestFiles(catalogue, query, wanted));
    for (const [rank, files] of ranked.entries()) for (const file of files) best[rank]?.push([member, file]);
  }
  return best
    .flat()
    .slice(0, limit)
    .map(([member, file]) => hitOf(member, file));
}

/** The best folders so far: by rank, and then the nearest to the top. */
class BestFolders {
  readonly best: { order: number; hit: FolderHit }[] = [];
  private readonly rankOf: (folded: string) => number | undefined;

  constructor(
    query: Query,
    private readonly limit: number,
  ) {
    this.rankOf = folderRanks(query);
  }

  offer(folded: string, hitOf: () => FolderHit): void {
    const rank = this.rankOf(folded);
    const { best, limit } = this;
    const worst = best[limit - 1]?.order ?? Number.POSITIVE_INFINITY;
    if (rank === undefined || rank * 1000 > worst) return;
    let order = rank * 1000;
    for (let at = folded.indexOf('/'); at >= 0 && order <= worst; at = folded.indexOf('/', at + 1)) order++;
    if (order > worst) return;
    best.push({ order, hit: hitOf() });
    best.sort((a, b) => a.order - b.order || (a.hit.path < b.hit.path ? -1 : 1)).splice(limit);
  }

  offerAll({ folders, listing }: Catalogue, prefix: string): void {
    for (let at = 1; at < folders.length; at++) {
      this.offer(folders[at]?.slice(0, -1) ?? '', () => ({
        path: joinPath(prefix, listing.folders[at] ?? ''),
        kind: 'folder',
      }));
    }
  }
}

export async function searchFiles(params: Parsed<'search.files'>): Promise<Result<'search.files'>> {
  const query = parseQuery(params.text);
  const folders =
    params.folders && mayMatchFolders(query) ? new BestFolders(query, params.folders) : undefined;
  const { found, subdatasets, unreadable } = await searchEach(params.dataset, async (catalogue, member) => {
    folders?.offerAll(catalogue, member.prefix);
    return count(catalogue, member, query, await matchFiles(catalogue, query));
  });
  for (const { prefix: path, state } of subdatasets)
    folders?.offer(fold(path), () => ({ path, kind: 'subdataset', installed: state !== 'not-installed' }));
  const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);
  return {
    hits: await bestHits(found, query, params.limit),
    total: sum(found.map(({ files }) => files)),
    bytes: sum(found.map(({ bytes }) => bytes)),
    notInstalled: subdatasets.length + 1 - found.length,
    folders: params.folders === undefined ? undefined : (folders?.best.map(({ hit }) => hit) ?? []),
    ...(unreadable.length > 0 && { unreadable }),
  };
}

export async function searchPaths(params: Parsed<'search.paths'>): Promise<Result<'search.paths'>> {
  const query = parseQuery(params.text);
  const all = new Array<number>(RANKS).fill(Number.POSITIVE_INFINITY);
  const { found } = await searchEach(params.dataset, async (catalogue, { prefix }) =>
    (await bestFiles(catalogue, query, all)).flat().map(({ path }) => joinPath(prefix, path)),
  );
  return { paths: found.flat() };
}

/** Once is enough: a search itself finds what has changed since. */
const prepared = new Set<string>();

export async function prepareSearch(params: Parsed<'search.prepare'>): Promise<Result<'search.prepare'>> {
  const top = openDataset(params.dataset);
  if (prepared.has(top.root) || !(params.always || wasSearched(top))) return {};
  await searchEach(top.root, async () => {});
  prepared.add(top.root);
  return {};
}
