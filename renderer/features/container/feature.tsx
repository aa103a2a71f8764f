import { Box } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { ContainerDialog } from './ContainerDialog';
import { ContainerList } from './ContainerList';
export const container: Feature = {
  tabs: [{ view: 'provenance', id: 'containers', label: 'Containers', order: 30, Component: ContainerList }],
  commands: [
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
};
