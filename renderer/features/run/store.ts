import { create } from 'zustand';
import { keepInPlace } from '../../shell/place';
import { onDatasetSwitch } from '../../shell/session';

/** The commit of the run that the list shows. */
export const useRuns = create<{ chosen: string | null }>(() => ({ chosen: null }));

onDatasetSwitch(() => setChosen(null));

keepInPlace(useRuns, {
  steps: ({ chosen }) => ({ run: chosen }),
  restore: (place) => ({ chosen: place.get('run') }),
});

export function setChosen(chosen: string | null): void {
  useRuns.setState({ chosen });
}
