import { create } from 'zustand';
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

/** Shows History for a path, or with '' for the dataset, perhaps with one commit picked. */
export function showHistory(path: string, picked: string | null = null): void {
  useHistory.setState({ tab: 'commits', path, from: null, picked });
  showView('history');
}
