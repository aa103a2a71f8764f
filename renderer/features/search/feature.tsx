import { ListFilter } from 'lucide-react';
import { useEffect, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps, Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { FindDialog } from './FindDialog';
import { PaletteResults } from './PaletteResults';

const FIRST_SCREEN_MS = 1000;

/** Loading a large index takes seconds, so it starts once the dataset's first screen is drawn. */
function Background({ dataset }: DatasetProps): null {
  const [isDue, setIsDue] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setIsDue(true), FIRST_SCREEN_MS);
    return () => clearTimeout(timer);
  }, []);
  useQuery('search.prepare', isDue ? { dataset: dataset.root } : null);
  return null;
}

export const search: Feature = {
  Background,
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
