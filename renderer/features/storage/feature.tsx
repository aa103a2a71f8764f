import { CircleMinus, HardDrive } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { openFreeSpace } from './FreeDialog';
import { SafetyTab } from './SafetyTab';
import { StorageView } from './StorageView';

export const storage: Feature = {
  tabs: [{ view: 'storage', id: 'safety', label: 'Safety', order: 10, Component: SafetyTab }],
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
};
