import { CircleMinus, ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { runCommand } from '../../shell/commands';
import type { DatasetProps } from '../../shell/feature';
import { tabsOf } from '../../shell/feature';
import { showTab, useSession } from '../../shell/session';
import { Button, Segmented } from '../../ui/Button';
import { ViewFrame } from '../../ui/layout';
import { openFreeSpace } from './FreeDialog';

export function StorageView({ dataset }: DatasetProps): ReactNode {
  const { tabs, labels } = tabsOf('storage');
  const chosen = useSession((session) => session.tabs.storage) ?? 'safety';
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
      tools={
        <Segmented label="Tab" options={labels} value={chosen} onChange={(id) => showTab('storage', id)} />
      }
      actions={actions}
    >
      {tab && <tab.Component dataset={dataset} />}
    </ViewFrame>
  );
}
