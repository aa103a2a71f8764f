import { Compass, Telescope } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { Dialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Discover } from './Discover';
import { lookAtSource, lookIntoSubdataset } from './look';

export const source = {
  services: { 'source.look': lookAtSource, 'source.lookInto': lookIntoSubdataset },
  WelcomeSection: Discover,
  commands: [
    {
      id: 'discover',
      label: 'Discover public datasets…',
      icon: Compass,
      menu: 'file',
      order: 1015,
      run: () =>
        openDialog(
          <Dialog title="Discover public datasets" size="wide">
            <Discover inDialog />
          </Dialog>,
        ),
    },
  ],
  fileActions: [
    {
      id: 'look-inside',
      label: 'Look inside',
      icon: Telescope,
      order: 105,
      button: 'inspector',
      applies: (items) => items.length === 1 && items[0]?.installed === false,
      run: ([item], { root }) => item && lookIntoSubdataset(root, item.path),
    },
  ],
} satisfies Feature;
