import { Layers, Play } from 'lucide-react';
import type { ComponentType, ReactNode } from 'react';
import { runCommand } from '../app/commands';
import type { DatasetProps } from '../app/feature';
import { BatchList } from '../batches/BatchList';
import { ContainerList } from '../runs/ContainerList';
import { RunList } from '../runs/RunList';
import { Boundary } from '../ui/Boundary';
import { Button, Segmented } from '../ui/Button';
import { ViewFrame } from '../ui/layout';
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
