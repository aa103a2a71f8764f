import { parentPath } from '@shared/paths';
import { useEffect } from 'react';
import { create } from 'zustand';
import { call } from '../../engine/client';
import { refresh, useRevision } from '../../engine/revision';
import { givingWay } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';
import { onDatasetSwitch } from '../../shell/session';

interface Changes {
  total: number;
  /** Unsaved paths, and the folders above them. */
  marked: ReadonlySet<string>;
  /** Kept rather than the chosen ones, so that a new change starts out chosen. */
  excluded: ReadonlySet<string>;
  picked: string | null;
  message: string;
  tag: string;
}

export const useChanges = create<Changes>(() => ({
  total: 0,
  marked: new Set(),
  excluded: new Set(),
  picked: null,
  message: '',
  tag: '',
}));

onDatasetSwitch(() => useChanges.setState(useChanges.getInitialState()));

export function setIncluded(paths: string[], included: boolean): void {
  const excluded = new Set(useChanges.getState().excluded);
  for (const path of paths) excluded[included ? 'delete' : 'add'](path);
  useChanges.setState({ excluded });
}

function withFolders(paths: string[]): Set<string> {
  const marked = new Set<string>();
  for (let path of paths) for (; path !== '' && !marked.has(path); path = parentPath(path)) marked.add(path);
  return marked;
}

const IDLE_MS = 4000;
/** After a count, it rests this many times as long as that took: when told of a change, and when not. */
const REST = { told: 2, idle: 30 };

function keepCounting(dataset: string): () => void {
  const stop = new AbortController();
  let [timer, took, ended, last] = [0, 0, 0, ''];
  let [running, told] = [false, true];
  const schedule = (): void => {
    clearTimeout(timer);
    const rest = told ? took * REST.told : Math.max(IDLE_MS, took * REST.idle);
    if (!running && !stop.signal.aborted)
      timer = window.setTimeout(count, Math.max(0, ended + rest - Date.now()));
  };
  const count = async (): Promise<void> => {
    const [started, expected] = [Date.now(), told];
    [running, told] = [true, false];
    await givingWay();
    const summary =
      document.hidden && !expected
        ? null
        : await call('changes.summary', { dataset }, stop.signal).catch(() => null);
    [running, took, ended] = [false, Date.now() - started, Date.now()];
    if (summary && !stop.signal.aborted && JSON.stringify(summary) !== last) {
      last = JSON.stringify(summary);
      useChanges.setState({ total: summary.total, marked: withFolders(summary.paths) });
      // The change is in a folder that is not on screen, so nothing else has noticed it.
      if (!expected) refresh();
    }
    schedule();
  };
  const unsubscribe = useRevision.subscribe(() => {
    told = true;
    schedule();
  });
  schedule();
  return () => {
    unsubscribe();
    stop.abort();
    clearTimeout(timer);
  };
}

export function CountChanges({ dataset: { root } }: DatasetProps): null {
  useEffect(() => keepCounting(root), [root]);
  return null;
}
