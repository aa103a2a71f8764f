import { CircleMinus, ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { runCommand } from '../app/commands';
import type { DatasetProps } from '../app/feature';
import { Button } from '../ui/Button';
import { ViewFrame } from '../ui/layout';
import { openFreeSpace } from './FreeDialog';
import { SafetyTab } from './SafetyTab';

export function StorageView({ dataset }: DatasetProps): ReactNode {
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
    <ViewFrame title="Storage" actions={actions}>
      <SafetyTab dataset={dataset} />
    </ViewFrame>
  );
}
