import { formatNumber } from '@shared/format';
import { Archive, FileDiff, Save, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { nameOf, pathsOf } from '../../domain/items';
import type { Feature, Item } from '../../shell/feature';
import { showView } from '../../shell/session';
import { ChangesView } from './ChangesView';
import { discard, showDiscarded } from './Discarded';
import { CountChanges, useChanges } from './store';

function Count(): ReactNode {
  const total = useChanges((changes) => changes.total);
  return total > 0 && formatNumber(total);
}

function UnsavedMark({ item }: { item: Item }): ReactNode {
  const marked = useChanges((changes) => changes.marked.has(item.path));
  return marked && <span className="unsaved-dot" role="img" aria-label="Unsaved" title="Unsaved changes" />;
}

export const changes: Feature = {
  views: [{ id: 'changes', label: 'Changes', icon: FileDiff, order: 20, Component: ChangesView, Count }],
  Background: CountChanges,
  RowMark: UnsavedMark,

  commands: [
    {
      id: 'save',
      label: 'Save changes…',
      icon: Save,
      menu: 'dataset',
      order: 100,
      shortcut: 'CmdOrCtrl+S',
      needsDataset: true,
      run: () => showView('changes'),
    },
    {
      id: 'discarded',
      label: 'Bring back discarded changes…',
      icon: Archive,
      menu: 'dataset',
      order: 330,
      needsDataset: true,
      run: ({ root }) => showDiscarded(root),
    },
  ],
  fileActions: [
    {
      id: 'discard',
      label: 'Discard changes…',
      icon: Undo2,
      order: 330,
      applies: (items) => items.some(({ path }) => useChanges.getState().marked.has(path)),
      run: (items, { root }) => discard(root, `the changes to ${nameOf(items)}`, pathsOf(items)),
    },
  ],
};
