import {
  ClipboardCopy,
  Code,
  Database,
  ExternalLink,
  FolderSearch,
  FolderTree,
  SquareTerminal,
} from 'lucide-react';
import { scopeOf } from '../../domain/items';
import type { Feature, Item } from '../../shell/feature';
import { machinePath, openDataset } from '../../shell/session';
import { Details, TotalsSection } from './About';
import { FilesView } from './FilesView';
import { openFile, openIn } from './open';
import { copyNames } from './selection';
import { revealFile, setExpanded, useFiles } from './store';

const one =
  (test: (item: Item) => boolean) =>
  (items: Item[]): boolean =>
    items.length === 1 && items.every(test);

export const tree = {
  services: {
    revealFile: (path) => revealFile(path),
    expandFolder: (path) => setExpanded(path, true),
    focusedFile: () => useFiles.getState().cursor,
  },
  views: [{ id: 'files', label: 'Files', icon: FolderTree, order: 10, Component: FilesView }],
  commands: [
    {
      id: 'terminal',
      label: 'Open in a terminal',
      icon: SquareTerminal,
      menu: 'dataset',
      order: 960,
      needsDataset: true,
      run: ({ root }) => openIn('terminal', root),
    },
    {
      id: 'editor',
      label: 'Open in an editor',
      icon: Code,
      menu: 'dataset',
      order: 961,
      needsDataset: true,
      run: ({ root }) => openIn('editor', root),
    },
  ],
  inspectorSections: [
    { id: 'totals', order: 10, Component: TotalsSection },
    { id: 'details', order: 90, Component: Details },
  ],
  fileActions: [
    {
      id: 'open',
      label: window.desktop ? 'Open' : 'Download',
      icon: ExternalLink,
      order: 200,
      button: 'inspector',
      applies: one((item) => item.kind === 'file' && item.content !== 'absent'),
      run: ([item], { root }) => item && openFile(root, item),
    },
    {
      id: 'open-dataset',
      label: 'Open as dataset',
      icon: Database,
      order: 210,
      button: 'inspector',
      applies: one((item) => item.installed === true),
      run: ([item], { root }) => item && openDataset(machinePath(root, item.path)),
    },
    {
      id: 'editor',
      label: 'Open in an editor',
      icon: Code,
      order: 214,
      applies: (items) =>
        items.length <= 1 && items[0]?.installed !== false && items[0]?.content !== 'absent',
      run: ([item], { root }) => openIn('editor', root, item),
    },
    {
      id: 'terminal',
      label: 'Open in a terminal',
      icon: SquareTerminal,
      order: 216,
      applies: (items) => items.length <= 1 && items[0]?.installed !== false,
      run: ([item], { root }) => openIn('terminal', root, item),
    },
    {
      id: 'show',
      label: 'Show in file manager',
      icon: FolderSearch,
      order: 220,
      applies: (items) => !!window.desktop && items.length <= 1 && items[0]?.installed !== false,
      run: ([item], { root }) => window.desktop?.request('showInFolder', root, item?.path ?? ''),
    },
    {
      id: 'copy-name',
      label: 'Copy name',
      icon: ClipboardCopy,
      order: 228,
      applies: (items) => items.length > 0,
      run: copyNames,
    },
    {
      id: 'copy-path',
      label: 'Copy path',
      icon: ClipboardCopy,
      order: 230,
      applies: () => true,
      run: (items, { root }) =>
        navigator.clipboard.writeText(
          (scopeOf(items) ?? ['']).map((path) => machinePath(root, path)).join('\n'),
        ),
    },
  ],
} satisfies Feature;
