import {
  CloudDownload,
  DatabaseZap,
  FolderOutput,
  PackageMinus,
  PackageOpen,
  PackagePlus,
  Plus,
  RefreshCw,
  Trash2,
} from 'lucide-react';
import { isPlace, pathsOf, scopeOf } from '../../domain/items';
import { rollupOf } from '../../domain/rollups';
import { runJob } from '../../engine/jobs';
import type { Feature, Item } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { CloneDialog } from './CloneDialog';
import { CreateDialog } from './CreateDialog';
import { ExportDialog } from './ExportDialog';
import { IncompleteClone } from './IncompleteClone';
import { InstallDialog } from './InstallDialog';
import { openUninstall } from './UninstallDialog';
import { UpdateDialog } from './UpdateDialog';

/** A folder whose totals are not known yet may. */
const mayHoldSubdatasets = (root: string, { kind, path }: Item): boolean =>
  kind === 'subdataset' || (kind === 'folder' && rollupOf(root, path)?.subdatasets.total !== 0);

export const dataset = {
  services: {
    'dataset.clone': (source, folder, version) =>
      openDialog(<CloneDialog source={source} folder={folder} version={version} />),
    'dataset.export': (selection) => openDialog(<ExportDialog {...selection} />),
    'dataset.update': (info, sibling) => openDialog(<UpdateDialog dataset={info} sibling={sibling} />),
    'dataset.uninstall': (selection) => openUninstall({ ...selection, action: 'uninstall' }),
    'dataset.remove': (selection) => openUninstall({ ...selection, action: 'remove' }),
  },
  Banner: IncompleteClone,
  forPlainFolder: {
    label: 'Make it a dataset…',
    run: (folder) => openDialog(<CreateDialog from={folder} />),
  },
  commands: [
    {
      id: 'create',
      label: 'Create…',
      icon: Plus,
      menu: 'file',
      order: 1020,
      shortcut: 'CmdOrCtrl+N',
      welcome: 'Empty, or from a folder of yours',
      run: () => openDialog(<CreateDialog />),
    },
    {
      id: 'create-subdataset',
      label: 'Create a subdataset…',
      icon: DatabaseZap,
      menu: 'dataset',
      order: 300,
      needsDataset: true,
      run: () => openDialog(<CreateDialog into="" />),
    },
    {
      id: 'export',
      label: 'Export…',
      icon: FolderOutput,
      menu: 'dataset',
      order: 240,
      needsDataset: true,
      run: ({ root }) => openDialog(<ExportDialog dataset={root} />),
    },
    {
      id: 'update',
      label: 'Update…',
      icon: RefreshCw,
      menu: 'dataset',
      order: 110,
      shortcut: 'CmdOrCtrl+U',
      needsDataset: true,
      run: (info) => openDialog(<UpdateDialog dataset={info} />),
    },
    {
      id: 'clone',
      label: 'Clone…',
      icon: CloudDownload,
      menu: 'file',
      order: 1010,
      shortcut: 'CmdOrCtrl+Shift+O',
      welcome: 'From a URL, a DOI or a disk',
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
      id: 'export',
      label: 'Export…',
      icon: FolderOutput,
      order: 245,
      applies: (items) => items.every(({ content }) => content !== 'untracked'),
      run: (items, { root }) => openDialog(<ExportDialog dataset={root} paths={scopeOf(items)} />),
    },
    {
      id: 'create-here',
      label: 'Create a subdataset here…',
      icon: DatabaseZap,
      order: 440,
      applies: isPlace,
      run: ([item]) => openDialog(<CreateDialog into={item?.path ?? ''} />),
    },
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
      applies: (items, { root }) => items.every((item) => mayHoldSubdatasets(root, item)),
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
} satisfies Feature;
