import { CloudDownload, PackageOpen, PackagePlus } from 'lucide-react';
import type { Feature } from '../app/feature';
import { runJob } from '../engine/jobs';
import { openDialog } from '../ui/dialogs';
import { CloneDialog } from './CloneDialog';
import { InstallDialog } from './InstallDialog';

export const clone: Feature = {
  commands: [
    {
      id: 'clone',
      label: 'Clone…',
      icon: CloudDownload,
      menu: 'file',
      shortcut: 'CmdOrCtrl+Shift+O',
      welcome: 'From a URL, a server or a disk',
      run: () => openDialog(<CloneDialog />),
    },
    {
      id: 'install',
      label: 'Install subdatasets…',
      icon: PackageOpen,
      menu: 'dataset',
      needsDataset: true,
      run: ({ root }) => openDialog(<InstallDialog dataset={root} items={[]} />),
    },
  ],
  fileActions: [
    {
      id: 'install',
      label: 'Install',
      icon: PackageOpen,
      order: 100,
      button: 'inspector',
      applies: (items) => items.length > 0 && items.every(({ installed }) => installed === false),
      run: (items, { root }) =>
        runJob('dataset.install', { dataset: root, paths: items.map(({ path }) => path) }),
    },
    {
      id: 'install-more',
      label: 'Install subdatasets…',
      icon: PackageOpen,
      order: 130,
      applies: (items) => items.every(({ kind }) => kind === 'folder' || kind === 'subdataset'),
      run: (items, { root }) => openDialog(<InstallDialog dataset={root} items={items} />),
    },
    {
      id: 'clone-here',
      label: 'Clone a dataset into here…',
      icon: PackagePlus,
      order: 450,
      applies: (items) =>
        items.length <= 1 && items.every(({ kind, installed }) => kind === 'folder' || installed),
      run: ([item]) => openDialog(<CloneDialog into={item?.path ?? ''} />),
    },
  ],
};
