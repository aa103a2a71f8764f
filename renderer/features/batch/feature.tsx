import { Layers } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { openBatchForm } from './BatchDialog';

export const batches: Feature = {
  commands: [
    {
      id: 'run.batch',
      label: 'Run for each…',
      icon: Layers,
      menu: 'dataset',
      order: 510,
      needsDataset: true,
      run: ({ root }) => openBatchForm(root),
    },
  ],
};
