import { Layers } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { openBatchForm } from './BatchDialog';
import { BatchList } from './BatchList';

export const batch = {
  services: { 'batch.start': openBatchForm },
  tabs: [{ view: 'provenance', id: 'batches', label: 'Batches', order: 40, Component: BatchList }],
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
} satisfies Feature;
