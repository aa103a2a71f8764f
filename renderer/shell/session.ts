import type { Result } from '@shared/contract';
import type { DatasetInfo } from '@shared/contract/dataset';
import { hasCode, type Problem, toProblem } from '@shared/errors';
import { create } from 'zustand';
import { call } from '../engine/client';
import { showProblem } from '../ui/Dialog';
import type { Tab } from './feature';
import { partsOf } from './feature';

interface Session {
  dataset: DatasetInfo | null;
  /** Set while the open dataset cannot be read: deleted, or on a disk that was unplugged. */
  lost: Problem | null;
  view: string;
  /** By view. One that is missing shows its first. */
  tabs: Record<string, string>;
  machine: Result<'app.info'> | null;
}

export const useSession = create<Session>(() => ({
  dataset: null,
  lost: null,
  view: 'files',
  tabs: {},
  machine: null,
}));

export function showView(view: string): void {
  useSession.setState({ view });
}

export function showTab(view: Tab['view'], tab: string): void {
  useSession.setState(({ tabs }) => ({ view, tabs: { ...tabs, [view]: tab } }));
}

/** Opens the dataset that holds `folder`. */
export async function openDataset(folder: string): Promise<void> {
  try {
    const dataset = await call('dataset.info', { dataset: folder });
    useSession.setState({ dataset, lost: null, view: 'files', tabs: {} });
    // A home folder that cannot be written must not keep a dataset from opening.
    await call('app.remember', { path: dataset.root }).catch(() => {});
  } catch (error) {
    const isPlain = hasCode(error, 'not-a-dataset') && !toProblem(error).message.includes('bare repository');
    const [, offer] = (isPlain && partsOf('forPlainFolder')[0]) || [];
    showProblem('This folder cannot be opened', error, offer && { ...offer, run: () => offer.run(folder) });
  }
}

export function closeDataset(): void {
  useSession.setState({ dataset: null, lost: null });
}

export async function reloadDataset(): Promise<void> {
  const before = useSession.getState().dataset;
  if (!before) return;
  const next = await call('dataset.info', { dataset: before.root }).then(
    (dataset): Partial<Session> =>
      dataset.root !== before.root
        ? { lost: { code: 'not-a-dataset', message: `${before.root} is no longer a dataset.` } }
        : { lost: null, dataset: JSON.stringify(dataset) === JSON.stringify(before) ? before : dataset },
    (error) => (hasCode(error, 'engine-lost') ? {} : { lost: toProblem(error) }),
  );
  if (useSession.getState().dataset === before) useSession.setState(next);
}

export async function loadMachine(): Promise<void> {
  useSession.setState({ machine: await call('app.info', {}) });
}

/** Calls `reset` whenever another dataset is opened, for a feature's store to forget the last one. */
export function onDatasetSwitch(reset: () => void): void {
  useSession.subscribe((now, before) => now.dataset?.root !== before.dataset?.root && reset());
}

/** A file system path below `folder` on the engine's machine. */
export function machinePath(folder: string, relative: string): string {
  const separator = useSession.getState().machine?.separator ?? '/';
  return relative ? folder.replace(/[\\/]$/, '') + separator + relative.replaceAll('/', separator) : folder;
}
