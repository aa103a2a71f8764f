import { KeyRound } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { LoginsDialog } from './LoginsDialog';

export const login: Feature = {
  commands: [
    {
      id: 'logins',
      label: 'Logins…',
      icon: KeyRound,
      menu: 'file',
      order: 1100,
      run: () => openDialog(<LoginsDialog />),
    },
  ],
};
