import { ArrowUpFromLine, FolderPlus, Link, Plug, Server, ShieldCheck, Warehouse } from 'lucide-react';
import { scopeOf } from '../../domain/items';
import type { Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { ConnectSiblingDialog, CreateSiblingDialog } from './AddDialogs';
import { openBackUp } from './BackUpDialog';
import { CreateRiaDialog } from './CreateRiaDialog';
import { EnableDialog } from './EnableDialog';
import { openPush } from './PushDialog';
import { SiblingsView } from './SiblingsView';

export const sibling = {
  views: [{ id: 'siblings', label: 'Siblings', icon: Server, order: 50, Component: SiblingsView }],
  services: { 'sibling.backUp': openBackUp },
  commands: [
    {
      id: 'push',
      label: 'Push…',
      icon: ArrowUpFromLine,
      menu: 'dataset',
      order: 120,
      needsDataset: true,
      run: ({ root }) => openPush({ dataset: root }),
    },
    {
      id: 'back-up',
      label: 'Back up…',
      icon: ShieldCheck,
      menu: 'dataset',
      order: 130,
      needsDataset: true,
      run: ({ root }) => openBackUp(root),
    },
    {
      id: 'sibling.add.create',
      label: 'Create a sibling in a folder or over SSH…',
      icon: FolderPlus,
      menu: 'dataset',
      order: 600,
      needsDataset: true,
      run: (dataset) => openDialog(<CreateSiblingDialog dataset={dataset} />),
    },
    {
      id: 'sibling.add.existing',
      label: 'Add an existing repository…',
      icon: Link,
      menu: 'dataset',
      order: 610,
      needsDataset: true,
      run: (dataset) => openDialog(<ConnectSiblingDialog dataset={dataset} />),
    },
    {
      id: 'sibling.add.ria',
      label: 'Add a RIA store sibling…',
      icon: Warehouse,
      menu: 'dataset',
      order: 620,
      needsDataset: true,
      run: (dataset) => openDialog(<CreateRiaDialog dataset={dataset} />),
    },
    {
      id: 'sibling.add.special-known',
      label: 'Enable a special remote…',
      icon: Plug,
      menu: 'dataset',
      order: 640,
      needsDataset: true,
      run: ({ root }) => openDialog(<EnableDialog dataset={root} />),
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
      run: (items, { root }) => openPush({ dataset: root, paths: scopeOf(items) }),
    },
  ],
} satisfies Feature;
