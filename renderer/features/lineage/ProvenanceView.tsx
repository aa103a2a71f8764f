import { Layers, Play } from 'lucide-react';
import type { ComponentType, ReactNode } from 'react';
import { runCommand } from '../../shell/commands';
import type { DatasetProps } from '../../shell/feature';
import { Boundary } from '../../ui/Boundary';
import { Button, Segmented } from '../../ui/Button';
import { ViewFrame } from '../../ui/layout';
import { BatchList } from '../batch/BatchList';
import { ContainerList } from '../container/ContainerList';
import { RunList } from '../run/RunList';
import { GraphTab } from './GraphTab';
import { showTab, TABS, type Tab, useLineage } from './store';

const CONTENTS: Record<Tab, ComponentType<DatasetProps>> = {
  graph: GraphTab,
  runs: RunList,
  containers: ContainerList,
  batches: BatchList,
};

export default function ProvenanceView({ dataset }: DatasetProps): ReactNode {
  const tab = useLineage((lineage) => lineage.tab);
  const Content = CONTENTS[tab];
  return (
    <ViewFrame
      title="Provenance"
      layout="fill"
      tools={<Segmented label="Part" value={tab} options={TABS} onChange={showTab} />}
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
      <Boundary key={tab}>
        <Content dataset={dataset} />
      </Boundary>
    </ViewFrame>
  );
}
