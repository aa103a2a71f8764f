import { HardDrive } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { AddRemoteDialog } from './AddRemoteDialog';

export const remote: Feature = {
  commands: [
    {
      id: 'sibling.add.special',
      label: 'Add storage: folder, rsync, S3, WebDAV…',
      icon: HardDrive,
      menu: 'dataset',
      order: 630,
      needsDataset: true,
      run: ({ root }) => openDialog(<AddRemoteDialog dataset={root} />),
    },
  ],
};
