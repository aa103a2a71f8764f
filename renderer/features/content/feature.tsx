import type { DatasetInfo } from '@shared/contract/dataset';
import type { Rollup } from '@shared/contract/tree';
import { ArrowDownToLine, Asterisk, CircleMinus, Copy, LockOpen } from 'lucide-react';
import { isFolder, pathsOf, scopeOf } from '../../domain/items';
import { rollupOf } from '../../domain/rollups';
import { runJob } from '../../engine/jobs';
import type { Feature, Item } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { Copies } from './Copies';
import { CopyDialog } from './CopyDialog';
import { PatternDialog } from './PatternDialog';
import { dropContent, getContent } from './transfers';
import { UnfinishedGets } from './UnfinishedGets';

/** Whether any selected item, or with none the dataset, may have such content. A folder does until it is counted. */
const mayHave =
  (content: 'here' | 'absent', test: (totals: Rollup) => boolean) =>
  (items: Item[], { root }: DatasetInfo): boolean => {
    const holds = (path: string): boolean => {
      const totals = rollupOf(root, path);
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

export const content = {
  services: {
    'content.get': getContent,
    'content.drop': dropContent,
    'content.copy': (selection) => openDialog(<CopyDialog {...selection} />),
  },
  Banner: UnfinishedGets,
  inspectorSections: [{ id: 'copies', order: 30, Component: Copies }],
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
    {
      id: 'get-by-pattern',
      label: 'Get by pattern…',
      icon: Asterisk,
      menu: 'dataset',
      order: 210,
      needsDataset: true,
      run: ({ root }) => openDialog(<PatternDialog dataset={root} />),
    },
  ],
  fileActions: [
    {
      id: 'get',
      label: 'Get',
      icon: ArrowDownToLine,
      order: 110,
      button: 'toolbar',
      primary: { labelForAll: 'Get all' },
      applies: mayHave(
        'absent',
        ({ annexed, here, subdatasets }) =>
          here.files < annexed.files || subdatasets.installed < subdatasets.total,
      ),
      run: (items, { root }) => getContent({ dataset: root, paths: scopeOf(items) }),
    },
    {
      id: 'get-by-pattern',
      label: 'Get by pattern…',
      icon: Asterisk,
      order: 115,
      applies: (items) => items.length === 0,
      run: (_, { root }) => openDialog(<PatternDialog dataset={root} />),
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
      id: 'copy-to',
      label: 'Copy to another dataset…',
      icon: Copy,
      order: 240,
      applies: (items) => items.every(({ content }) => content !== 'untracked'),
      run: (items, { root }) => openDialog(<CopyDialog dataset={root} paths={scopeOf(items) ?? ['']} />),
    },
    {
      id: 'unlock',
      label: 'Unlock to edit',
      icon: LockOpen,
      order: 300,
      applies: (items, { adjusted }) =>
        !adjusted && items.some((item) => item.content === 'here' || isFolder(item)),
      run: (items, { root }) => runJob('content.unlock', { dataset: root, paths: pathsOf(items) }),
    },
  ],
} satisfies Feature;
