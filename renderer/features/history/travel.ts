import { shortId } from '@shared/format';
import { create } from 'zustand';
import { keepInPlace } from '../../shell/place';
import { onDatasetSwitch, showView } from '../../shell/session';
import { useHistory } from './store';

/** Revisions are full ids, or names as `git rev-parse` takes them. */
interface Travel {
  /** The path of the subdataset that the revisions belong to; '' for the open dataset. */
  holder: string;
  /** What Compare shows. `null` is not chosen yet. */
  from: string | null;
  to: string | null;
  /** The version whose files are shown in place of the history. */
  past: string | null;
  /** The file that is picked, among the changes or in the past. */
  file: string | null;
}

export const useTravel = create<Travel>(() => ({ holder: '', from: null, to: null, past: null, file: null }));

onDatasetSwitch(() => useTravel.setState(useTravel.getInitialState()));

// It is restored after the history's own part, which would end the past.
keepInPlace(useTravel, {
  steps: ({ holder, from, to, past }) => ({ versionsOf: holder, from, to, past }),
  details: ({ file }) => ({ versionFile: file }),
  restore: (place) => ({
    holder: place.get('versionsOf') ?? '',
    from: place.get('from'),
    to: place.get('to'),
    past: place.get('past'),
    file: place.get('versionFile'),
  }),
});

export function showComparison(holder: string, from: string | null, to: string | null): void {
  useTravel.setState({ holder, from, to, past: null, file: null });
  useHistory.setState({ tab: 'compare' });
  showView('history');
}

export function showPast(holder: string, past: string, file: string | null = null): void {
  const pair = holder === useTravel.getState().holder ? {} : { from: null, to: null };
  useTravel.setState({ ...pair, holder, past, file });
  showView('history');
}

export const leavePast = (): void => useTravel.setState({ past: null });

useHistory.subscribe((now, before) =>
  useTravel.setState({ past: null, ...(now.path !== before.path && { file: null }) }),
);

/** A revision as the user knows it. */
export function labelOf(revision: string): string {
  if (revision === 'HEAD') return 'Last saved';
  return /^[\da-f]{40,64}$/.test(revision)
    ? shortId(revision)
    : revision.replace(/^refs\/(tags|heads|remotes)\//, '');
}

/** A tag and a branch may share a name, so each is named in full. */
export function refOf(kind: 'tag' | 'branch', { name, sibling }: { name: string; sibling?: string }): string {
  return kind === 'tag'
    ? `refs/tags/${name}`
    : sibling
      ? `refs/remotes/${sibling}/${name}`
      : `refs/heads/${name}`;
}
