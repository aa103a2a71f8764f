import type { GraphView } from '@shared/contract/lineage';
import { create } from 'zustand';
import { keepInPlace } from '../../shell/place';
import { onDatasetSwitch, showTab } from '../../shell/session';

interface Lineage {
  view: Omit<GraphView, 'dataset'>;
  /** The node whose details are open. */
  selected: string | null;
}

export const useLineage = create<Lineage>(() => ({
  view: {},
  selected: null,
}));

onDatasetSwitch(() => useLineage.setState(useLineage.getInitialState()));

keepInPlace(useLineage, {
  steps: ({ view, selected }) => ({
    around: view.path === '' ? '.' : view.path,
    direction: view.direction,
    node: selected,
  }),
  details: ({ view }) => ({ superseded: view.superseded, unfolded: view.unfolded }),
  restore: (place) => ({
    view: {
      path: place.get('around')?.replace(/^\.$/, ''),
      direction: (['up', 'down'] as const).find((direction) => direction === place.get('direction')),
      superseded: place.has('superseded') || undefined,
      unfolded: place.has('unfolded') ? place.getAll('unfolded') : undefined,
    },
    selected: place.get('node'),
  }),
});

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
