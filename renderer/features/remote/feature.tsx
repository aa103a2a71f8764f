import { HardDrive, Plug } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { EnableRemoteDialog } from '../sibling/EnableDialog';
import { AddRemoteDialog } from './AddRemoteDialog';

export const remotes: Feature = {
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
    {
      id: 'sibling.add.special-known',
      label: 'Enable a special remote…',
      icon: Plug,
      menu: 'dataset',
      order: 640,
      needsDataset: true,
      run: ({ root }) => openDialog(<EnableRemoteDialog dataset={root} />),
    },
  ],
};
