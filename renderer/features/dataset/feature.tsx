import { CloudDownload, PackageOpen, PackagePlus } from 'lucide-react';
import { isPlace, pathsOf } from '../../domain/file-actions';
import { runJob } from '../../engine/jobs';
import type { Feature, Item } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { useFiles } from '../tree/store';
import { CloneDialog } from './CloneDialog';
import { InstallDialog } from './InstallDialog';

/** A folder whose totals are not known yet may. */
const mayHoldSubdatasets = ({ kind, path }: Item): boolean =>
  kind === 'subdataset' ||
  (kind === 'folder' && useFiles.getState().rollups.get(path)?.subdatasets.total !== 0);

export const clone: Feature = {
  commands: [
    {
      id: 'clone',
      label: 'Clone…',
      icon: CloudDownload,
      menu: 'file',
      order: 1010,
      shortcut: 'CmdOrCtrl+Shift+O',
      welcome: 'From a URL, a server or a disk',
      run: () => openDialog(<CloneDialog />),
    },
    {
      id: 'install',
      label: 'Install subdatasets…',
      icon: PackageOpen,
      menu: 'dataset',
      order: 220,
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
      run: (items, { root }) => runJob('dataset.install', { dataset: root, paths: pathsOf(items) }),
    },
    {
      id: 'install-more',
      label: 'Install subdatasets…',
      icon: PackageOpen,
      order: 130,
      applies: (items) => items.every(mayHoldSubdatasets),
      run: (items, { root }) => openDialog(<InstallDialog dataset={root} items={items} />),
    },
    {
      id: 'clone-here',
      label: 'Clone a dataset into here…',
      icon: PackagePlus,
      order: 450,
      applies: isPlace,
      run: ([item]) => openDialog(<CloneDialog into={item?.path ?? ''} />),
    },
  ],
};
