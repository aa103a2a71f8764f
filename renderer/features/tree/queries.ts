import type { Result } from '@shared/contract';
import { rollupOf } from '../../domain/rollups';
import { call } from '../../engine/client';
import { deferQueriesUntil } from '../../engine/defer';
import {
  cache,
  cached,
  customQuery,
  entryOf,
  type QueryOptions,
  queryClient,
  readDeferred,
} from '../../engine/query-cache';
import type { Item } from '../../shell/feature';
import { followFolders, stampsOf } from '../../shell/follow';
import { onDatasetSwitch, useSession } from '../../shell/session';
import { parseListing } from './parse-listing';
import { openFolders, useFiles } from './store';

export interface Listing {
  /** The engine does not send an unchanged listing again. */
  digest: string;
  items: Item[];
}

async function readListing(dataset: string, path: string, abandon: AbortSignal): Promise<Listing> {
  const known = cached(listingQuery(dataset, path))?.data;
  const open = dataset === useSession.getState().root ? openFolders() : [];
  // A folder that has just opened is followed from this reading on.
  const stamped = stampsOf(dataset, path);
  const follow = !stamped && open.includes(path) ? open : undefined;
  if (stamped) await stamped;
  abandon.throwIfAborted();
  const answer = call('tree.rows', { dataset, path, unless: known?.digest, follow }, { abandon });
  // The failure is the listing's to show. With no stamps, the next poll reloads everything.
  if (follow)
    followFolders(
      dataset,
      follow,
      answer.then(
        ({ stamps }) => stamps,
        () => undefined,
      ),
    );
  const { entries, digest } = await answer;
  return known && !entries ? known : { digest, items: await parseListing(entries ?? '[]', path) };
}

export function listingQuery(dataset: string, path: string): QueryOptions<Listing> {
  return {
    ...customQuery('tree.rows', { dataset, path }, (abandon) => readListing(dataset, path, abandon)),
    // The digest tells at once what a comparison of 35,000 rows would.
    structuralSharing: (old, next) => {
      const [before, now] = [old, next] as ({ data?: Listing } | undefined)[];
      return now?.data && now.data === before?.data ? old : next;
    },
  };
}

let lastRecount: Promise<unknown> = Promise.resolve();

/** Totals come after the rows. They are counted again one folder at a time, since a change outdates them all. */
export function rollupsQuery(dataset: string, path: string): QueryOptions<Result<'tree.rollups'>> {
  const params = { dataset, path };
  const query = customQuery('tree.rollups', params, async (abandon): Promise<Result<'tree.rollups'>> => {
    const count = (): Promise<Result<'tree.rollups'>> => readDeferred('tree.rollups', params, abandon);
    await Promise.allSettled([entryOf(listingQuery(dataset, path))?.promise]);
    if (!cached(query)) return count();
    const recount = lastRecount.then(count, count);
    lastRecount = recount;
    return recount;
  });
  return query;
}

export type Copies = ReadonlyMap<string, number | null>;

const NO_COPIES: Copies = new Map();

export function copiesQuery(dataset: string, paths: string[]): QueryOptions<Copies> {
  const params = { dataset, paths };
  const read = async (abandon: AbortSignal): Promise<Copies> => {
    if (paths.length === 0) return NO_COPIES;
    const { copies } = await readDeferred('tree.copies', params, abandon);
    return new Map(paths.map((path, at) => [path, copies[at] ?? null]));
  };
  return customQuery('tree.copies', params, read);
}

/** Nothing follows a closed folder, so what was read of it is shown only for this long. */
const CLOSED_VALID_MS = 3000;
const READ_AHEAD_MS = 40;
const READ_AHEAD_FILES = 5000;
let readAheadTimer: number | undefined;

/** Reads a folder that the pointer or the keyboard rests on, if it is known to be small, so that it opens at once. */
export function readAhead(dataset: string, path: string | null): void {
  clearTimeout(readAheadTimer);
  readAheadTimer = window.setTimeout(() => {
    const rollup = path && !useFiles.getState().expanded.has(path) && rollupOf(dataset, path);
    if (!rollup) return;
    const files = rollup.annexed.files + rollup.inGit.files;
    if (files > 0 && files <= READ_AHEAD_FILES)
      queryClient.prefetchQuery({ ...listingQuery(dataset, path), staleTime: CLOSED_VALID_MS / 2 });
  }, READ_AHEAD_MS);
}

function forgetIfOld<T>(query: QueryOptions<T>): void {
  const entry = entryOf(query);
  if (entry && Date.now() - entry.state.dataUpdatedAt > CLOSED_VALID_MS) cache.remove(entry);
}

function onFolderOpened(dataset: string, path: string): void {
  const listing = listingQuery(dataset, path);
  // A reading ahead that is under way takes no stamps.
  entryOf(listing)?.cancel({ revert: true });
  forgetIfOld(listing);
  forgetIfOld(rollupsQuery(dataset, path));
  queryClient.prefetchQuery({ ...listing, staleTime: 0 });
}

onDatasetSwitch((root) => root && deferQueriesUntil(queryClient.prefetchQuery(listingQuery(root, ''))));

useFiles.subscribe((now, before) => {
  const { root } = useSession.getState();
  // A switch of dataset closes all folders, before anything of the new one is followed.
  if (!root || now.expanded === before.expanded || !stampsOf(root, '')) return;
  const [open, wasOpen] = [openFolders(now.expanded), openFolders(before.expanded)];
  if (open.length < wasOpen.length) followFolders(root, open);
  for (const path of open) if (!wasOpen.includes(path)) onFolderOpened(root, path);
});
