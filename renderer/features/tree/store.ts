import { toProblem } from '@shared/errors';
import { joinPath, parentPath } from '@shared/paths';
import { create } from 'zustand';
import { useRollups } from '../../domain/rollups';
import { call } from '../../engine/client';
import { givingWay, goFirst, oneAtATime } from '../../engine/use-query';
import { followFolders } from '../../shell/follow';
import { onDatasetSwitch, showView, useSession } from '../../shell/session';
import { parseListing } from './parse-listing';
import type { Listing, Tree } from './rows';

interface Files extends Tree {
  copies: ReadonlyMap<string, number | null>;
  selected: ReadonlySet<string>;
  /** The row that has the keyboard, and where a range selection starts. */
  cursor: string | null;
  anchor: string | null;
}

export const useFiles = create<Files>(() => ({
  listings: new Map(),
  rollups: new Map(),
  copies: new Map(),
  expanded: new Set(),
  opening: null,
  selected: new Set(),
  cursor: null,
  anchor: null,
  filter: 'all',
  showHidden: false,
  sort: { column: 'name', descending: false },
}));

useFiles.subscribe(({ rollups }) => useRollups.setState(rollups, true));

/** Of the listing in the store, by folder: the engine does not send an unchanged one again. */
const digests = new Map<string, string>();

onDatasetSwitch(() => {
  digests.clear();
  useFiles.setState(({ showHidden }) => ({ ...useFiles.getInitialState(), showHidden }));
  const dataset = openRoot();
  if (dataset) goFirst(loadListing(dataset, '', ['']));
});

const openRoot = (): string | undefined => useSession.getState().dataset?.root;

/** With `follow`, the folders that are now open are followed from this reading on. */
async function loadListing(dataset: string, path: string, follow?: string[]): Promise<void> {
  const answer = call('tree.rows', { dataset, path, unless: digests.get(path), follow });
  if (follow)
    followFolders(
      dataset,
      follow,
      answer.then(
        ({ stamp = '' }) => stamp,
        () => '',
      ),
    );
  let listing: Listing;
  try {
    const { entries, digest } = await answer;
    if (!entries || dataset !== openRoot() || digest === digests.get(path)) return;
    digests.set(path, digest);
    listing = { items: await parseListing(entries, path) };
    // A later answer may have overtaken this one.
    if (dataset !== openRoot() || digests.get(path) !== digest) return;
  } catch (error) {
    digests.delete(path);
    listing = { problem: toProblem(error) };
    if (dataset !== openRoot() || listing.problem.code === 'not-installed') return;
  }
  useFiles.setState(({ listings }) => ({ listings: new Map(listings).set(path, listing) }));
}

async function loadRollups(dataset: string, path: string): Promise<void> {
  const found = await call('tree.rollups', { dataset, path }).catch(() => null);
  if (!found || dataset !== openRoot()) return;
  const rollups = new Map(useFiles.getState().rollups);
  for (const known of rollups.keys()) if (known !== '' && parentPath(known) === path) rollups.delete(known);
  for (const child of found.children) rollups.set(joinPath(path, child.name), child);
  useFiles.setState({ rollups: path === '' ? rollups.set('', found.total) : rollups });
}

/** The root, and the expanded folders that no collapsed one hides. */
function openFolders(): string[] {
  const { expanded } = useFiles.getState();
  const isShown = (path: string): boolean => path === '' || (expanded.has(path) && isShown(parentPath(path)));
  return ['', ...[...expanded].filter(isShown)];
}

const reloadRollups = oneAtATime(async () => {
  const dataset = openRoot();
  for (const path of openFolders()) if (dataset) await loadRollups(dataset, path);
});

/** Rows first; the totals stream in afterwards. */
export const reloadFiles = oneAtATime(async () => {
  const dataset = openRoot();
  if (!dataset) return;
  await givingWay();
  await Promise.all(openFolders().map((path) => loadListing(dataset, path)));
  reloadRollups();
});

let wantedCopies = { dataset: '', paths: [] as string[] };
const loadWantedCopies = oneAtATime(() => readCopies(wantedCopies.dataset, wantedCopies.paths));

/** While one count is under way, only the last that is asked for follows it. */
export function loadCopies(dataset: string, paths: string[]): void {
  wantedCopies = { dataset, paths };
  loadWantedCopies();
}

async function readCopies(dataset: string, paths: string[]): Promise<void> {
  const found = paths.length > 0 && (await call('tree.copies', { dataset, paths }).catch(() => null));
  if (!found || dataset !== openRoot()) return;
  const { copies } = useFiles.getState();
  const changed = paths.flatMap((path, index) =>
    copies.get(path) === found.copies[index] ? [] : [[path, found.copies[index] ?? null] as const],
  );
  if (changed.length > 0) useFiles.setState({ copies: new Map([...copies, ...changed]) });
}

const OPENING_MS = 150;

export function setExpanded(path: string, open: boolean): void {
  const expanded = new Set(useFiles.getState().expanded);
  if (open) expanded.add(path);
  else expanded.delete(path);
  useFiles.setState({ expanded, opening: open ? path : null });
  setTimeout(() => {
    const { opening, listings } = useFiles.getState();
    if (opening === path && !listings.has(path)) useFiles.setState({ opening: null });
  }, OPENING_MS);
  const dataset = openRoot();
  if (!dataset) return;
  if (open) loadListing(dataset, path, openFolders()).then(() => loadRollups(dataset, path));
  else followFolders(dataset, openFolders());
}

const READ_AHEAD_MS = 40;
const READ_AHEAD_FILES = 5000;
let aiming: number | undefined;

/** Reads a folder that the pointer or the keyboard rests on, if it is known to be small, so that it opens at once. */
export function readAhead(path: string | null): void {
  clearTimeout(aiming);
  aiming = window.setTimeout(() => {
    const { listings, rollups } = useFiles.getState();
    const [dataset, rollup] = [openRoot(), path && rollups.get(path)];
    if (!dataset || !path || !rollup || listings.has(path)) return;
    const files = rollup.annexed.files + rollup.inGit.files;
    if (files > 0 && files <= READ_AHEAD_FILES) loadListing(dataset, path);
  }, READ_AHEAD_MS);
}

export function selectOnly(path: string | null): void {
  useFiles.setState({ selected: new Set(path === null ? [] : [path]), cursor: path, anchor: path });
}

export function revealFile(path: string): void {
  const hidden = /(^|\/)\./.test(path);
  useFiles.setState(({ showHidden }) => ({ filter: 'all', showHidden: showHidden || hidden }));
  for (let folder = parentPath(path); folder !== ''; folder = parentPath(folder)) setExpanded(folder, true);
  selectOnly(path || null);
  showView('files');
}
