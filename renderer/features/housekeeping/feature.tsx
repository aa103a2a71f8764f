import { ShieldCheck, Stethoscope } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { currentlyOpened } from '../../shell/session';
import { openDialog } from '../../ui/dialogs';
import { Diagnostics } from './Diagnostics';
import { CheckDialog } from './dialogs';
import { Housekeeping } from './Housekeeping';

function showDiagnostics(): Promise<void> {
  const { dataset, lost } = currentlyOpened() ?? {};
  return openDialog(<Diagnostics dataset={lost ? undefined : dataset?.root} />);
}

export const housekeeping: Feature = {
  tabs: [{ view: 'storage', id: 'housekeeping', label: 'Housekeeping', order: 20, Component: Housekeeping }],
  commands: [
    {
      id: 'check',
      label: 'Check integrity…',
      icon: ShieldCheck,
      menu: 'dataset',
      order: 900,
      needsDataset: true,
      run: ({ root }) => openDialog(<CheckDialog dataset={root} />),
    },
    {
      id: 'diagnostics',
      label: 'Diagnostics…',
      icon: Stethoscope,
      menu: 'help',
      order: 1300,
      run: showDiagnostics,
    },
  ],
};
