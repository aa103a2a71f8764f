import { CircleMinus, ShieldCheck } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { runCommand } from '../../shell/commands';
import type { DatasetProps } from '../../shell/feature';
import { tabsOf } from '../../shell/feature';
import { Button, Segmented } from '../../ui/Button';
import { ViewFrame } from '../../ui/layout';
import { openFreeSpace } from './FreeDialog';

export function StorageView({ dataset }: DatasetProps): ReactNode {
  const { tabs, labels } = tabsOf('storage');
  const [chosen, setChosen] = useState('safety');
  const tab = tabs.find(({ id }) => id === chosen);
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
      tools={<Segmented label="Tab" options={labels} value={chosen} onChange={setChosen} />}
      actions={actions}
    >
      {tab && <tab.Component dataset={dataset} />}
    </ViewFrame>
  );
}
