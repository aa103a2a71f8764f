import { create } from 'zustand';
import { keepInPlace } from '../../shell/place';
import { onDatasetSwitch, useSession } from '../../shell/session';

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

// A save that is being prepared lasts as long as the window does, through a reload too. Back must not undo it.
const keyOf = (root: string | null): string => `lading.save.1 ${root}`;

onDatasetSwitch((root) => {
  const { excluded, ...typed } = JSON.parse(globalThis.sessionStorage?.getItem(keyOf(root)) ?? '{}');
  useChanges.setState({ ...useChanges.getInitialState(), ...typed, excluded: new Set(excluded) });
});

useChanges.subscribe(({ message, tag, excluded }) => {
  const key = keyOf(useSession.getState().root);
  try {
    sessionStorage.setItem(key, JSON.stringify({ message, tag, excluded: [...excluded] }));
  } catch {
    // There is no room for so many paths.
    globalThis.sessionStorage?.removeItem(key);
  }
});

keepInPlace(useChanges, {
  steps: ({ picked }) => ({ change: picked }),
  restore: (place) => ({ picked: place.get('change') }),
});

export function setIncluded(paths: string[], included: boolean): void {
  const excluded = new Set(useChanges.getState().excluded);
  for (const path of paths) excluded[included ? 'delete' : 'add'](path);
  useChanges.setState({ excluded });
}
