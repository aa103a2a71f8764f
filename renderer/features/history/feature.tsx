import { FolderClock, GitBranch, GitCompareArrows, History, Tag } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { showView } from '../../shell/session';
import { openDialog } from '../../ui/dialogs';
import { BranchDialog, TagDialog } from './dialogs';
import { FileHistory } from './FileHistory';
import { HistoryView } from './HistoryView';
import { chooseRevision } from './RevisionPicker';
import { showHistory, useHistory } from './store';
import { showComparison, showPast } from './travel';
import { VersionBrowser } from './VersionBrowser';

function showBranches(): void {
  useHistory.setState({ tab: 'branches' });
  showView('history');
}

export const history = {
  services: { VersionBrowser },
  views: [{ id: 'history', label: 'History', icon: History, order: 30, Component: HistoryView }],
  inspectorSections: [{ id: 'history', order: 60, Component: FileHistory }],
  commands: [
    {
      id: 'compare',
      label: 'Compare versions',
      icon: GitCompareArrows,
      menu: 'dataset',
      order: 430,
      needsDataset: true,
      run: () => showComparison('', null, null),
    },
    {
      id: 'browse-version',
      label: 'Browse an earlier version…',
      icon: FolderClock,
      menu: 'dataset',
      order: 440,
      needsDataset: true,
      run: ({ root }) =>
        chooseRevision({
          dataset: root,
          label: 'Browse',
          value: null,
          onChange: (revision) => showPast('', revision),
        }),
    },
    {
      id: 'switch',
      label: 'Switch branch…',
      icon: GitBranch,
      menu: 'dataset',
      order: 400,
      needsDataset: true,
      run: showBranches,
    },
    {
      id: 'branch',
      label: 'Create a branch…',
      icon: GitBranch,
      menu: 'dataset',
      order: 410,
      needsDataset: true,
      run: ({ root }) => openDialog(<BranchDialog dataset={root} />),
    },
    {
      id: 'tag',
      label: 'Create a tag…',
      icon: Tag,
      menu: 'dataset',
      order: 420,
      needsDataset: true,
      run: ({ root }) => openDialog(<TagDialog dataset={root} />),
    },
  ],
  fileActions: [
    {
      id: 'history',
      label: 'Show history',
      icon: History,
      order: 235,
      applies: (items) => items.length === 1,
      run: ([item]) => showHistory(item?.path ?? ''),
    },
  ],
} satisfies Feature;
