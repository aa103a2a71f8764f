import { create } from 'zustand';
import { keepInPlace } from '../../shell/place';
import { onDatasetSwitch } from '../../shell/session';

interface Changes {
  /** Kept rather than the chosen ones, so that a new change starts out chosen. */
  excluded: ReadonlySet<string>;
  picked: string | null;
  message: string;
  tag: string;
}

export const useChanges = create<Changes>(() => ({
  excluded: new Set(),
  picked: null,
  message: '',
  tag: '',
}));

onDatasetSwitch(() => useChanges.setState(useChanges.getInitialState()));

keepInPlace(useChanges, {
  steps: ({ picked }) => ({ change: picked }),
  restore: (place) => ({ picked: place.get('change') }),
});

export function setIncluded(paths: string[], included: boolean): void {
  const excluded = new Set(useChanges.getState().excluded);
  for (const path of paths) excluded[included ? 'delete' : 'add'](path);
  useChanges.setState({ excluded });
}
