import { formatNumber } from '@shared/format';
import {
  Archive,
  DatabaseZap,
  FileDiff,
  FilePlus2,
  FolderInput,
  FolderPlus,
  LockOpen,
  PencilLine,
  Plus,
  Save,
  Trash2,
  Undo2,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { isFolder, isPlace, nameOf, pathsOf } from '../../domain/file-actions';
import { runJob } from '../../engine/jobs';
import type { Feature, Item } from '../../shell/feature';
import { showView } from '../../shell/session';
import { openDialog } from '../../ui/dialogs';
import { CreateDialog } from '../dataset/CreateDialog';
import { addFiles, chooseFiles, deleteItems, MoveDialog, RenameDialog } from '../files/dialogs';
import { ChangesView } from './ChangesView';
import { discard, showDiscarded } from './Discarded';
import { CountChanges, useChanges } from './store';

function Count(): ReactNode {
  const total = useChanges((changes) => changes.total);
  return total > 0 && formatNumber(total);
}

function UnsavedMark({ item }: { item: Item }): ReactNode {
  const marked = useChanges((changes) => changes.marked.has(item.path));
  return marked && <span className="unsaved-dot" role="img" aria-label="Unsaved" title="Unsaved changes" />;
}

export const changes: Feature = {
  views: [{ id: 'changes', label: 'Changes', icon: FileDiff, order: 20, Component: ChangesView, Count }],
  Background: CountChanges,
  RowMark: UnsavedMark,
  forPlainFolder: {
    label: 'Make it a dataset…',
    run: (folder) => openDialog(<CreateDialog from={folder} />),
  },
  onDropFiles: (sources, folder, { root }) => addFiles(root, sources, folder),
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
      id: 'add-files',
      label: 'Add files…',
      icon: FilePlus2,
      menu: 'dataset',
      order: 305,
      needsDataset: true,
      run: ({ root }) => chooseFiles(root, ''),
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
      id: 'save',
      label: 'Save changes…',
      icon: Save,
      menu: 'dataset',
      order: 100,
      shortcut: 'CmdOrCtrl+S',
      needsDataset: true,
      run: () => showView('changes'),
    },
    {
      id: 'discarded',
      label: 'Bring back discarded changes…',
      icon: Archive,
      menu: 'dataset',
      order: 330,
      needsDataset: true,
      run: ({ root }) => showDiscarded(root),
    },
  ],
  fileActions: [
    {
      id: 'unlock',
      label: 'Unlock to edit',
      icon: LockOpen,
      order: 300,
      applies: (items, { adjusted }) =>
        !adjusted && items.some((item) => item.content === 'here' || isFolder(item)),
      run: (items, { root }) => runJob('content.unlock', { dataset: root, paths: pathsOf(items) }),
    },
    {
      id: 'rename',
      label: 'Rename…',
      icon: PencilLine,
      order: 310,
      applies: (items) => items.length === 1,
      run: ([item], { root }) => item && openDialog(<RenameDialog dataset={root} item={item} />),
    },
    {
      id: 'move',
      label: 'Move…',
      icon: FolderInput,
      order: 320,
      applies: (items) => items.length > 0,
      run: (items, { root }) => openDialog(<MoveDialog dataset={root} items={items} />),
    },
    {
      id: 'discard',
      label: 'Discard changes…',
      icon: Undo2,
      order: 330,
      applies: (items) => items.some(({ path }) => useChanges.getState().marked.has(path)),
      run: (items, { root }) => discard(root, `the changes to ${nameOf(items)}`, pathsOf(items)),
    },
    {
      id: 'add-files',
      label: 'Add files…',
      icon: FilePlus2,
      order: 400,
      applies: isPlace,
      run: ([item], { root }) => chooseFiles(root, item?.path ?? ''),
    },
    {
      id: 'add-folder',
      label: 'Add a folder…',
      icon: FolderPlus,
      order: 405,
      applies: isPlace,
      run: ([item], { root }) => chooseFiles(root, item?.path ?? '', 'folder'),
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
      id: 'delete',
      label: 'Delete…',
      icon: Trash2,
      order: 900,
      danger: true,
      applies: (items) => items.length > 0 && items.every(({ kind }) => kind !== 'subdataset'),
      run: (items, { root }) => deleteItems(root, items),
    },
  ],
};
