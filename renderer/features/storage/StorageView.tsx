import { CircleMinus, ShieldCheck } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { runCommand } from '../../shell/commands';
import type { DatasetProps } from '../../shell/feature';
import { Button, Segmented } from '../../ui/Button';
import { ViewFrame } from '../../ui/layout';
import { Housekeeping } from '../housekeeping/Housekeeping';
import { openFreeSpace } from './FreeDialog';
import { SafetyTab } from './SafetyTab';

const TABS = { safety: 'Safety', housekeeping: 'Housekeeping' };

export function StorageView({ dataset }: DatasetProps): ReactNode {
  const [tab, setTab] = useState<keyof typeof TABS>('safety');
  const actions = (
    <>
      <Button icon={CircleMinus} onClick={() => openFreeSpace(dataset.root)}>
        Free up space…
      </Button>
      <Button icon={ShieldCheck} onClick={() => runCommand('back-up')}>
        Back up…
      </Button>
    </>
  );
  return (
    <ViewFrame
      title="Storage"
      tools={<Segmented<keyof typeof TABS> label="Tab" options={TABS} value={tab} onChange={setTab} />}
      actions={actions}
    >
      {tab === 'safety' ? <SafetyTab dataset={dataset} /> : <Housekeeping dataset={dataset} />}
    </ViewFrame>
  );
}
