import { CircleMinus, HardDrive, PackageMinus, Trash2 } from 'lucide-react';
import { pathsOf } from '../../domain/file-actions';
import type { Feature } from '../../shell/feature';
import { openUninstall } from '../dataset/UninstallDialog';
import { openFreeSpace } from './FreeDialog';
import { StorageView } from './StorageView';

export const storage: Feature = {
  views: [{ id: 'storage', label: 'Storage', icon: HardDrive, order: 60, Component: StorageView }],
  commands: [
    {
      id: 'free-space',
      label: 'Free up space…',
      icon: CircleMinus,
      menu: 'dataset',
      order: 240,
      needsDataset: true,
      run: ({ root }) => openFreeSpace(root),
    },
  ],
  fileActions: [
    {
      id: 'uninstall',
      label: 'Uninstall…',
      icon: PackageMinus,
      order: 135,
      button: 'inspector',
      applies: (items) => items.length > 0 && items.every(({ installed }) => installed === true),
      run: (items, { root }) => openUninstall({ dataset: root, paths: pathsOf(items), action: 'uninstall' }),
    },
    {
      id: 'remove-subdataset',
      label: 'Remove subdataset…',
      icon: Trash2,
      order: 910,
      danger: true,
      applies: (items) => items.length > 0 && items.every(({ kind }) => kind === 'subdataset'),
      run: (items, { root }) => openUninstall({ dataset: root, paths: pathsOf(items), action: 'remove' }),
    },
  ],
};
