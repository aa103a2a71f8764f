import { formatNumber } from '@shared/format';
import { Archive, FileDiff, Save, Undo2 } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { nameOf, pathsOf } from '../../domain/items';
import { cached } from '../../engine/query-cache';
import { useCached } from '../../engine/use-query';
import type { DatasetProps, Feature, RowMarkProps } from '../../shell/feature';
import { showView } from '../../shell/session';
import { Unknown } from '../../ui/status';
import { ChangesView } from './ChangesView';
import { discard, showDiscarded } from './Discarded';
import { CountChanges, isUnsaved, summaryOf } from './summary';

function Count({ dataset }: DatasetProps): ReactNode {
  const summary = useCached(summaryOf(dataset.root), (answer) => answer);
  if (summary.state === 'failed') return <Unknown problem={summary.problem} />;
  return !!summary.data?.total && formatNumber(summary.data.total);
}

function UnsavedMark({ dataset, item }: RowMarkProps): ReactNode {
  const summary = useMemo(() => summaryOf(dataset), [dataset]);
  const marked = useCached(summary, ({ data }) => isUnsaved(data, item.path));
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
      applies: (items, { root }) => items.some(({ path }) => isUnsaved(cached(summaryOf(root))?.data, path)),
      run: (items, { root }) => discard(root, `the changes to ${nameOf(items)}`, pathsOf(items)),
    },
  ],
};
