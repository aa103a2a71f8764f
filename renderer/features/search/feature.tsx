import { ListFilter } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { FindDialog } from './FindDialog';
import { PaletteResults } from './PaletteResults';

export const search: Feature = {
  PaletteResults,
  commands: [
    {
      id: 'find',
      label: 'Find files…',
      icon: ListFilter,
      menu: 'view',
      order: 810,
      shortcut: 'CmdOrCtrl+F',
      needsDataset: true,
      run: ({ root }) => openDialog(<FindDialog dataset={root} />),
    },
  ],
};
