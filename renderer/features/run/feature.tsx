import { Play, RotateCw } from 'lucide-react';
import { pathsOf } from '../../domain/items';
import type { Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { RerunDialog } from './RerunDialog';
import { openRun, RunCard } from './RunCard';
import { openRunForm } from './RunDialog';
import { RunList } from './RunList';

export const run = {
  services: { 'run.show': openRun, RunCard },
  tabs: [{ view: 'provenance', id: 'runs', label: 'Runs', order: 20, Component: RunList }],
  commands: [
    {
      id: 'run',
      label: 'Run a command…',
      icon: Play,
      menu: 'dataset',
      order: 500,
      shortcut: 'CmdOrCtrl+E',
      needsDataset: true,
      run: ({ root }) => openRunForm(root),
    },
    {
      id: 'rerun',
      label: 'Rerun all runs…',
      icon: RotateCw,
      menu: 'dataset',
      order: 530,
      needsDataset: true,
      run: ({ root }) => openDialog(<RerunDialog dataset={root} />),
    },
  ],
  fileActions: [
    {
      id: 'run',
      label: 'Use as input of a command…',
      icon: Play,
      order: 530,
      applies: (items) => items.length > 0,
      run: (items, { root }) => openRunForm(root, pathsOf(items)),
    },
  ],
} satisfies Feature;
