import { Box, Play, RotateCw } from 'lucide-react';
import { pathsOf } from '../../domain/file-actions';
import type { Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { ContainerDialog } from '../container/ContainerDialog';
import { RerunDialog } from './RerunDialog';
import { openRunForm } from './RunDialog';

export const runs: Feature = {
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
    {
      id: 'container.add',
      label: 'Add a container…',
      icon: Box,
      menu: 'dataset',
      order: 540,
      needsDataset: true,
      run: ({ root }) => openDialog(<ContainerDialog dataset={root} />),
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
};
