import { RefreshCw } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { UpdateDialog } from './UpdateDialog';

export const update: Feature = {
  commands: [
    {
      id: 'update',
      label: 'Update…',
      icon: RefreshCw,
      menu: 'dataset',
      order: 110,
      shortcut: 'CmdOrCtrl+U',
      needsDataset: true,
      run: (dataset) => openDialog(<UpdateDialog dataset={dataset} />),
    },
  ],
};
