import type { Rollup } from '@shared/contract/tree';
import {
  ArrowDownToLine,
  CircleMinus,
  ClipboardCopy,
  Database,
  ExternalLink,
  FolderSearch,
  FolderTree,
} from 'lucide-react';
import { isFolder, scopeOf } from '../../domain/file-actions';
import type { Feature, Item } from '../../shell/feature';
import { machinePath, openDataset } from '../../shell/session';
import { Copies } from '../content/Copies';
import { dropContent, getContent } from '../content/transfers';
import { Details, TotalsSection } from './About';
import { FilesView } from './FilesView';
import { openFile } from './open';
import { useFiles } from './store';

const one =
  (test: (item: Item) => boolean) =>
  (items: Item[]): boolean =>
    items.length === 1 && items.every(test);

/** Whether any selected item, or with none the dataset, may have such content. A folder does until it is counted. */
const mayHave =
  (content: 'here' | 'absent', test: (totals: Rollup) => boolean) =>
  (items: Item[]): boolean => {
    const holds = (path: string): boolean => {
      const totals = useFiles.getState().rollups.get(path);
      return !totals || test(totals);
    };
    if (items.length === 0) return holds('');
    return items.some((item) =>
      item.installed === false
        ? content === 'absent'
        : isFolder(item)
          ? holds(item.path)
          : item.content === content,
    );
  };

export const files: Feature = {
  views: [{ id: 'files', label: 'Files', icon: FolderTree, order: 10, Component: FilesView }],
  commands: [
    {
      id: 'get',
      label: 'Get all content',
      icon: ArrowDownToLine,
      menu: 'dataset',
      order: 200,
      needsDataset: true,
      run: ({ root }) => getContent({ dataset: root }),
    },
    {
      id: 'drop',
      label: 'Drop all content…',
      icon: CircleMinus,
      menu: 'dataset',
      order: 230,
      needsDataset: true,
      run: ({ root }) => dropContent({ dataset: root }),
    },
  ],
  inspectorSections: [
    { id: 'totals', order: 10, Component: TotalsSection },
    { id: 'copies', order: 30, Component: Copies },
    { id: 'details', order: 90, Component: Details },
  ],
  fileActions: [
    {
      id: 'get',
      label: 'Get',
      icon: ArrowDownToLine,
      order: 110,
      button: 'toolbar',
      applies: mayHave(
        'absent',
        ({ annexed, here, subdatasets }) =>
          here.files < annexed.files || subdatasets.installed < subdatasets.total,
      ),
      run: (items, { root }) => getContent({ dataset: root, paths: scopeOf(items) }),
    },
    {
      id: 'drop',
      label: 'Drop…',
      icon: CircleMinus,
      order: 120,
      button: 'toolbar',
      applies: mayHave('here', ({ here }) => here.files > 0),
      run: (items, { root }) => dropContent({ dataset: root, paths: scopeOf(items) }),
    },
    {
      id: 'open',
      label: window.desktop ? 'Open' : 'Download',
      icon: ExternalLink,
      order: 200,
      button: 'inspector',
      applies: one((item) => item.kind === 'file' && item.content !== 'absent'),
      run: ([item], { root }) => item && openFile(root, item.path),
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
      id: 'show',
      label: 'Show in file manager',
      icon: FolderSearch,
      order: 220,
      applies: (items) => !!window.desktop && items.length <= 1 && items[0]?.installed !== false,
      run: ([item], { root }) => window.desktop?.request('showInFolder', root, item?.path ?? ''),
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
};
