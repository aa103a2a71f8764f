import type { DatasetInfo } from '@shared/contract/dataset';
import { hasCode, LadingError, type Problem, toProblem } from '@shared/errors';
import { create } from 'zustand';
import { call } from '../engine/client';
import {
  cached,
  changeSetting,
  customQuery,
  forgetKept,
  observe,
  type QueryOptions,
  queryClient,
  queryOf,
  readDeferred,
} from '../engine/query-cache';
import { useCached } from '../engine/use-query';
import { lastPlaceIn } from '../engine/window-state';
import { showProblem } from '../ui/Dialog';
import { ordered, partsOf, type Tab } from './feature';
import { keepInPlace, restorePlace } from './place';

interface Session {
  /** Of the open dataset. */
  root: string | null;
  view: string;
  /** By view. One that is missing shows its first. */
  tabs: Record<string, string>;
}

export const useSession = create<Session>(() => ({ root: null, view: 'overview', tabs: {} }));

keepInPlace(useSession, {
  steps: ({ view, tabs }) => ({ view, tab: Object.entries(tabs).map((entry) => entry.join('.')) }),
  restore: (place) => ({
    view:
      ordered('views').find(({ id }) => id === place.get('view'))?.id ?? useSession.getInitialState().view,
    tabs: Object.fromEntries(
      ordered('tabs')
        .filter(({ view, id }) => place.getAll('tab').includes(`${view}.${id}`))
        .map(({ view, id }) => [view, id]),
    ),
  }),
});

export function showView(view: string): void {
  useSession.setState({ view });
}

export function showTab(view: Tab['view'], tab: string): void {
  useSession.setState(({ tabs }) => ({ view, tabs: { ...tabs, [view]: tab } }));
}

interface Opened {
  /** As it was last seen. */
  dataset: DatasetInfo;
  /** Set while it cannot be read: deleted, or on a disk that was unplugged. */
  lost: Problem | null;
}

function openedQuery(root: string | null): QueryOptions<Opened> {
  const params = { dataset: root ?? '' };
  return customQuery('dataset.info', params, async (abandon) => {
    try {
      const dataset = await readDeferred('dataset.info', params, abandon);
      if (dataset.root !== root) throw new LadingError('not-a-dataset', `${root} is no longer a dataset.`);
      return { dataset, lost: null };
    } catch (error) {
      const before = cached(openedQuery(root))?.data;
      if (!before) throw error;
      return hasCode(error, 'engine-lost') ? before : { ...before, lost: toProblem(error) };
    }
  });
}

export function currentlyOpened(): Opened | undefined {
  return cached(openedQuery(useSession.getState().root))?.data;
}

export function useOpened(): Opened | undefined {
  return useCached(openedQuery(useSession((session) => session.root)), ({ data }) => data);
}

let stopObserving: (() => void) | undefined;

function setOpened(dataset: DatasetInfo | null): void {
  stopObserving?.();
  // Nothing follows a dataset while it is closed.
  forgetKept();
  if (dataset) {
    const query = openedQuery(dataset.root);
    queryClient.setQueryData(query.queryKey, { state: 'ready', data: { dataset, lost: null } });
    stopObserving = observe(query);
  }
  useSession.setState({ ...useSession.getInitialState(), root: dataset?.root ?? null });
}

/** Opens the dataset that holds `folder`, at `place` or else where it was left, unless by then it is no longer wanted. */
export async function openDataset(folder: string, place?: string, isWanted = () => true): Promise<void> {
  try {
    const dataset = await call('dataset.info', { dataset: folder });
    if (!isWanted()) return;
    const at = place ?? lastPlaceIn(dataset.root);
    setOpened(dataset);
    if (at) restorePlace(at);
    // A home folder that cannot be written must not keep a dataset from opening.
    await changeSetting('app.remember', { path: dataset.root }).catch(() => {});
  } catch (error) {
    const { code, reason } = toProblem(error);
    const isPlain = code === 'not-a-dataset' && reason !== 'bare-repository';
    const [, offer] = (isPlain && partsOf('forPlainFolder')[0]) || [];
    showProblem('This folder cannot be opened', error, offer && { ...offer, run: () => offer.run(folder) });
  }
}

export function closeDataset(): void {
  setOpened(null);
}

/** Calls `reset` whenever another dataset is opened, for a feature's store to forget the last one. */
export function onDatasetSwitch(reset: (root: string | null) => void): void {
  useSession.subscribe((now, before) => now.root !== before.root && reset(now.root));
}

/** The notices above the views observe it, for as long as the window is open. */
const MACHINE = queryOf('app.info', {});

export function useHome(): string {
  return useCached(MACHINE, ({ data }) => data?.home ?? '~');
}

/** A file system path below `folder` on the engine's machine. */
export function machinePath(folder: string, relative: string): string {
  const separator = cached(MACHINE)?.data?.separator ?? '/';
  return relative ? folder.replace(/[\\/]$/, '') + separator + relative.replaceAll('/', separator) : folder;
}
