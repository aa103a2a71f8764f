import { ArrowLeft, ArrowRight, FolderOpen, PanelBottom, RefreshCw, Search, X } from 'lucide-react';
import { EVERY_ASPECT } from '../../engine/aspects';
import { invalidate } from '../../engine/query-cache';
import { toggleActivity } from '../../ui/activity';
import { choose } from '../../ui/choose';
import { openDialog } from '../../ui/dialogs';
import { BACK_KEYS, FORWARD_KEYS } from '../commands';
import type { Feature } from '../feature';
import { go } from '../navigation';
import { closeDataset, openDataset } from '../session';
import { Palette } from './Palette';

async function chooseAndOpen(): Promise<void> {
  const [folder] = await choose({ kind: 'folder', title: 'Open a dataset' });
  if (folder) await openDataset(folder);
}

export const shell: Feature = {
  commands: [
    {
      id: 'open',
      label: 'Open…',
      icon: FolderOpen,
      menu: 'file',
      order: 1000,
      shortcut: 'CmdOrCtrl+O',
      welcome: 'A dataset that is already here',
      run: chooseAndOpen,
    },
    {
      id: 'back',
      label: 'Go back',
      icon: ArrowLeft,
      menu: 'view',
      order: 780,
      shortcut: BACK_KEYS,
      run: () => go(-1),
    },
    {
      id: 'forward',
      label: 'Go forward',
      icon: ArrowRight,
      menu: 'view',
      order: 781,
      shortcut: FORWARD_KEYS,
      run: () => go(1),
    },
    {
      id: 'palette',
      label: 'Search…',
      icon: Search,
      menu: 'view',
      order: 800,
      shortcut: 'CmdOrCtrl+K',
      run: () => openDialog(<Palette />),
    },
    {
      id: 'activity',
      label: 'Show or hide Activity',
      icon: PanelBottom,
      menu: 'view',
      order: 830,
      shortcut: 'CmdOrCtrl+J',
      run: toggleActivity,
    },
    {
      id: 'refresh',
      label: 'Refresh',
      icon: RefreshCw,
      menu: 'view',
      order: 840,
      needsDataset: true,
      run: () => invalidate(EVERY_ASPECT),
    },
    {
      id: 'close',
      label: 'Close dataset',
      icon: X,
      menu: 'file',
      order: 1200,
      needsDataset: true,
      run: closeDataset,
    },
  ],
};
