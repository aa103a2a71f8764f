import { GitBranch, History, Tag } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { showView } from '../../shell/session';
import { openDialog } from '../../ui/dialogs';
import { BranchDialog, TagDialog } from './dialogs';
import { FileHistory } from './FileHistory';
import { HistoryView } from './HistoryView';
import { showHistory, useHistory } from './store';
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
