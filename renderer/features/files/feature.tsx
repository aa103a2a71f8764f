import { FilePen, FilePlus2, FileText, FolderInput, FolderPlus, PencilLine, Trash2 } from 'lucide-react';
import { isPlace } from '../../domain/items';
import type { Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { addFiles, chooseFiles, deleteItems, MoveDialog, RenameDialog } from './dialogs';
import { editFile, mayBeEditable, NewFileDialog, UnfinishedEdits } from './editing';

export const files = {
  services: { editFile },
  Banner: UnfinishedEdits,
  onDropFiles: (sources, folder, { root }) => addFiles(root, sources, folder),
  commands: [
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
      id: 'new-file',
      label: 'New text file…',
      icon: FileText,
      menu: 'dataset',
      order: 306,
      needsDataset: true,
      run: ({ root }) => openDialog(<NewFileDialog dataset={root} folder="" />),
    },
  ],
  fileActions: [
    {
      id: 'edit',
      label: 'Edit',
      icon: FilePen,
      order: 305,
      button: 'inspector',
      applies: (items, { root }) => items.length === 1 && items.every((item) => mayBeEditable(item, root)),
      run: ([item]) => item && editFile(item.path),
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
      id: 'new-file',
      label: 'New text file…',
      icon: FileText,
      order: 407,
      applies: isPlace,
      run: ([item], { root }) => openDialog(<NewFileDialog dataset={root} folder={item?.path ?? ''} />),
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
} satisfies Feature;
