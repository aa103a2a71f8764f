import { Asterisk, ListFilter } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { PatternDialog } from '../content/PatternDialog';
import { Metadata } from '../metadata/Metadata';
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
      id: 'get-by-pattern',
      label: 'Get by pattern…',
      icon: Asterisk,
      order: 115,
      applies: (items) => items.length === 0,
      run: (_, { root }) => openDialog(<PatternDialog dataset={root} />),
    },
  ],
  inspectorSections: [{ id: 'metadata', order: 50, Component: Metadata }],
};
