import { Layers, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { runCommand } from '../../shell/commands';
import type { DatasetProps } from '../../shell/feature';
import { tabsOf } from '../../shell/feature';
import { showTab, useSession } from '../../shell/session';
import { Boundary } from '../../ui/Boundary';
import { Button, Segmented } from '../../ui/Button';
import { ViewFrame } from '../../ui/layout';

export function ProvenanceView({ dataset }: DatasetProps): ReactNode {
  const { tabs, labels } = tabsOf('provenance');
  const chosen = useSession((session) => session.tabs.provenance);
  const tab = tabs.find(({ id }) => id === chosen) ?? tabs[0];
  return (
    <ViewFrame
      title="Provenance"
      layout="fill"
      tools={
        <Segmented
          label="Part"
          value={tab?.id ?? ''}
          options={labels}
          onChange={(id) => showTab('provenance', id)}
        />
      }
      actions={
        <>
          <Button icon={Layers} onClick={() => runCommand('run.batch')}>
            Run for each…
          </Button>
          <Button icon={Play} onClick={() => runCommand('run')}>
            Run…
          </Button>
        </>
      }
    >
      <Boundary key={tab?.id}>{tab && <tab.Component dataset={dataset} />}</Boundary>
    </ViewFrame>
  );
}
