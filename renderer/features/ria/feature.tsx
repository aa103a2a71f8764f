import { Archive, Warehouse } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { BrowseDialog } from './BrowseDialog';
import { PackDialog } from './PackDialog';

export const ria: Feature = {
  commands: [
    {
      id: 'ria.browse',
      label: 'Browse a store…',
      icon: Warehouse,
      menu: 'file',
      order: 1030,
      welcome: "The datasets in your lab's RIA store",
      run: () => openDialog(<BrowseDialog />),
    },
    {
      id: 'ria.pack',
      label: 'Pack content in a RIA store…',
      icon: Archive,
      menu: 'dataset',
      order: 650,
      needsDataset: true,
      run: (dataset) => openDialog(<PackDialog dataset={dataset} />),
    },
  ],
};
