import { create } from 'zustand';
import { keepInPlace, oneOf } from '../../shell/place';
import { onDatasetSwitch, showView } from '../../shell/session';

interface History {
  tab: 'commits' | 'compare' | 'branches' | 'tags';
  /** The file, folder or subdataset whose history is shown; '' for the dataset's. */
  path: string;
  /** The branch or tag whose history is shown, if not the present one. */
  from: { name: string; id: string } | null;
  picked: string | null;
}

export const useHistory = create<History>(() => ({ tab: 'commits', path: '', from: null, picked: null }));

onDatasetSwitch(() => useHistory.setState(useHistory.getInitialState()));

keepInPlace(useHistory, {
  steps: ({ tab, path, from, picked }) => ({
    history: tab !== 'commits' && tab,
    historyOf: path,
    historyFrom: from && [from.name, from.id],
    commit: picked,
  }),
  restore(place) {
    const [name, id] = place.getAll('historyFrom');
    return {
      tab: oneOf(place.get('history'), ['commits', 'compare', 'branches', 'tags']),
      path: place.get('historyOf') ?? '',
      from: name && id ? { name, id } : null,
      picked: place.get('commit'),
    };
  },
});

/** Shows History for a path, or with '' for the dataset, perhaps with one commit picked. */
export function showHistory(path: string, picked: string | null = null): void {
  useHistory.setState({ tab: 'commits', path, from: null, picked });
  showView('history');
}
