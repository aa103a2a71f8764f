import type { GraphView, Reason, Staleness } from '@shared/contract/lineage';
import { parentPath } from '@shared/paths';
import { useEffect } from 'react';
import { create } from 'zustand';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';
import { onDatasetSwitch, showTab } from '../../shell/session';

interface Lineage {
  view: Omit<GraphView, 'dataset'>;
  /** The node whose details are open. */
  selected: string | null;
  staleness: Staleness | null;
  /** The reason of a stale file, or how many of them a folder holds. */
  marks: ReadonlyMap<string, Reason | number>;
}

export const useLineage = create<Lineage>(() => ({
  view: {},
  selected: null,
  staleness: null,
  marks: new Map(),
}));

onDatasetSwitch(() => useLineage.setState(useLineage.getInitialState()));

/** The graph around one path, or with none the whole graph. */
export function showGraph(path?: string, direction?: 'up' | 'down'): void {
  useLineage.setState(({ view }) => ({
    view: { path, direction, superseded: view.superseded },
    selected: null,
  }));
  showTab('provenance', 'graph');
}

export function changeView(changes: Lineage['view']): void {
  useLineage.setState(({ view }) => ({ view: { ...view, ...changes }, selected: null }));
}

export function unfold(id: string): void {
  changeView({ unfolded: [...(useLineage.getState().view.unfolded ?? []), id] });
}

export function select(selected: string | null): void {
  useLineage.setState({ selected });
}

function marksOf({ stale, reasons }: Staleness): Lineage['marks'] {
  const marks = new Map<string, Reason | number>();
  for (const [index, path] of stale.entries()) {
    for (let folder = parentPath(path); folder !== ''; folder = parentPath(folder)) {
      marks.set(folder, (Number(marks.get(folder)) || 0) + 1);
    }
    marks.set(path, reasons[index] ?? 1);
  }
  return marks;
}

export function FollowStaleness({ dataset }: DatasetProps): null {
  const { data } = useQuery('run.stale', { dataset: dataset.root });
  useEffect(() => {
    if (JSON.stringify(data ?? null) === JSON.stringify(useLineage.getState().staleness)) return;
    useLineage.setState({ staleness: data ?? null, marks: data ? marksOf(data) : new Map() });
  }, [data]);
  return null;
}
