import { ArrowUpFromLine } from 'lucide-react';
import type { Feature } from '../app/feature';
import { pathsOf } from '../files/file-actions';
import { openPush } from './PushDialog';

export const siblings: Feature = {
  commands: [
    {
      id: 'push',
      label: 'Push…',
      icon: ArrowUpFromLine,
      menu: 'dataset',
      needsDataset: true,
      run: ({ root }) => openPush({ dataset: root }),
    },
  ],
  fileActions: [
    {
      id: 'push',
      label: 'Push…',
      icon: ArrowUpFromLine,
      order: 140,
      button: 'toolbar',
      applies: (items) =>
        items.length === 0 || items.some((item) => item.installed !== false && item.content !== 'untracked'),
      run: (items, { root }) => openPush({ dataset: root, paths: pathsOf(items) }),
    },
  ],
};
