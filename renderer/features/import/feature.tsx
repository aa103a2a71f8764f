import { Link, Table2 } from 'lucide-react';
import { isPlace } from '../../domain/items';
import type { Feature } from '../../shell/feature';
import { machinePath } from '../../shell/session';
import { openDialog } from '../../ui/dialogs';
import { AddUrlDialog } from './AddUrlDialog';
import { ImportDialog } from './ImportDialog';

export const imports: Feature = {
  commands: [
    {
      id: 'import',
      label: 'Import from a table of URLs…',
      icon: Table2,
      menu: 'dataset',
      order: 320,
      needsDataset: true,
      run: ({ root }) => openDialog(<ImportDialog dataset={root} />),
    },
    {
      id: 'add-url',
      label: 'Add a file from a URL…',
      icon: Link,
      menu: 'dataset',
      order: 310,
      needsDataset: true,
      run: ({ root }) => openDialog(<AddUrlDialog dataset={root} folder="" />),
    },
  ],
  fileActions: [
    {
      id: 'add-url',
      label: 'Add a file from a URL…',
      icon: Link,
      order: 460,
      applies: isPlace,
      run: ([item], { root }) => openDialog(<AddUrlDialog dataset={root} folder={item?.path ?? ''} />),
    },
    {
      id: 'import-here',
      label: 'Import from a table of URLs…',
      icon: Table2,
      order: 470,
      applies: isPlace,
      run: ([item], { root }) => openDialog(<ImportDialog dataset={root} folder={item?.path} />),
    },
    {
      id: 'import-table',
      label: 'Import the URLs in this table…',
      icon: Table2,
      order: 470,
      applies: (items) =>
        items.length === 1 &&
        items.every(({ kind, name }) => kind === 'file' && /\.(csv|tsv|json)$/i.test(name)),
      run: ([item], { root }) =>
        openDialog(<ImportDialog dataset={root} table={machinePath(root, item?.path ?? '')} />),
    },
  ],
};
